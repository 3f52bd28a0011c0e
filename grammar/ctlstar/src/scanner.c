#include "../../scanner.h"

DEFINE_SCANNER(ctlstar)
