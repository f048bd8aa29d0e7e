// Clocks, sleeping and alarms.

#include "call.h"

#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *now)
{
    return CALL(SYS_clock_gettime, clock, now);
}

int nanosleep(const struct timespec *duration, struct timespec *remaining)
{
    return CALL(SYS_nanosleep, duration, remaining);
}

int setitimer(int which, const struct itimerval *timer, struct itimerval *old)
{
    return CALL(SYS_setitimer, which, timer, old);
}

clock_t times(struct tms *usage)
{
    return CALL(SYS_times, usage);
}

clock_t clock(void)
{
    struct tms usage;
    times(&usage);
    return (usage.tms_utime + usage.tms_stime) * (CLOCKS_PER_SEC / sysconf(_SC_CLK_TCK));
}

int gettimeofday(struct timeval *now, void *zone)
{
    (void)zone;
    struct timespec precise;
    clock_gettime(CLOCK_REALTIME, &precise);
    *now = (struct timeval){precise.tv_sec, precise.tv_nsec / 1000};
    return 0;
}

unsigned sleep(unsigned seconds)
{
    struct timespec left = {.tv_sec = seconds};
    return nanosleep(&left, &left) == 0 ? 0 : left.tv_sec + (left.tv_nsec > 0);
}

int usleep(useconds_t microseconds)
{
    struct timespec duration = {microseconds / 1000000, microseconds % 1000000 * 1000};
    return nanosleep(&duration, NULL);
}

unsigned alarm(unsigned seconds)
{
    struct itimerval timer = {.it_value.tv_sec = seconds};
    struct itimerval old;
    setitimer(ITIMER_REAL, &timer, &old);
    return old.it_value.tv_sec + (old.it_value.tv_usec > 0);
}
