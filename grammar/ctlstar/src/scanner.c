#include "../../block-comment.h"

DEFINE_SCANNER(ctlstar)
