#include "../../scanner.h"

DEFINE_SCANNER(tlsf)
