// Linux's first process. It runs the copies of the job in random order, so all are equally hot.
#include <sys/reboot.h>
#include <termios.h>

#include "workload.h"

#define JOBS 30000

extern uint32_t (*const __start_jobs[])(uint32_t), (*const __stop_jobs[])(uint32_t);

int main(void)
{
    uint32_t checksum = 0;
    for (int i = 0; i < JOBS; i++)
        checksum = __start_jobs[next_random() % (__stop_jobs - __start_jobs)](checksum);
    report(checksum);
    fflush(stdout);
    tcdrain(STDOUT_FILENO);
    return reboot(RB_POWER_OFF);
}
