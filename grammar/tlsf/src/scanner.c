#include "../../block-comment.h"

DEFINE_SCANNER(tlsf)
