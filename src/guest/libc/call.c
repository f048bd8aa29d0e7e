// The result convention that every system call shares.

#include "call.h"

#include <errno.h>
#include <stdarg.h>

#define MAX_ERRNO 4095

long __syscall_result(long result)
{
    if (result < 0 && result >= -MAX_ERRNO) {
        errno = -result;
        return -1;
    }
    return result;
}

long syscall(long number, ...)
{
    long words[5];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < 5; i++)
        words[i] = va_arg(arguments, long);
    va_end(arguments);
    return CALL(number, words[0], words[1], words[2], words[3], words[4]);
}
