// The U-mode side of a workload: what picolibc needs to print and to exit.
#include <stdio.h>
#include <unistd.h>

#include "system_call.h"

int main(void);

static int put(char byte, FILE *file)
{
    (void)file;
    system_call(PUT_BYTE, byte);
    return (unsigned char)byte;
}

static FILE console = FDEV_SETUP_STREAM(put, NULL, NULL, _FDEV_SETUP_WRITE);
FILE *const stdout = &console;
FILE *const stderr = &console;

void _exit(int code)
{
    for (;;)
        system_call(HALT, code);
}

void user_main(void)
{
    _exit(main());
}
