// Adds glibc's name for a signal to picolibc's <string.h>.
#pragma once

#include_next <string.h>

// "INT" for SIGINT, or NULL for a number that is not a signal.
const char *sigabbrev_np(int number);
