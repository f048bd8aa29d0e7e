// Zfh: half precision in every rounding mode, boxed in 32-bit registers.
#define FLEN 32
#include "floats.h"

FLOAT_SUITE(MODE_U)

    float_format h, h

END_SUITE

    define_check_floats
