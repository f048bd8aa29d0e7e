// Adds the POSIX clocks to picolibc's <time.h>, with Linux's numbers.
#pragma once

#include_next <time.h>

#undef CLOCK_REALTIME
#undef CLOCK_MONOTONIC
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1

int clock_gettime(clockid_t clock, struct timespec *now);
int nanosleep(const struct timespec *duration, struct timespec *remaining);
