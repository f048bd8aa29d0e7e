// What every part of the kernel shares. Three rules keep it small:
//
// 1. Interrupts are off in the kernel, and one hart runs it, so there are no locks.
// 2. There is one kernel stack. A system call that cannot go on returns BLOCKED, and is made again
//    from its start when the process wakes (proc/syscall.c).
// 3. A function that can fail returns a negated error code, as the system calls do.
//
// Structures and constants that programs see come from the C library's own headers.
#pragma once

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/param.h>
#include <sys/queue.h>
#include <sys/types.h>

#define BLOCKED (-512)

#define PAGE_SIZE 4096U
#define PAGE_DOWN(address) (-PAGE_SIZE & (address))
#define PAGE_UP(address) PAGE_DOWN((address) + PAGE_SIZE - 1)
#define ROUND_UP(value, unit) (howmany(value, unit) * (unit))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// Passes a failure on to the caller.
#define TRY(call)                                                                                  \
    do {                                                                                           \
        long result_ = (call);                                                                     \
        if (result_ < 0)                                                                           \
            return result_;                                                                        \
    } while (0)

// An address in a program. It is never dereferenced: see mem/user.c.
typedef uint32_t uaddr;

// boot/report.c. Formats know %s, %u and %x.
void report(const char *format, ...);
void vreport(const char *format, va_list arguments);
_Noreturn void panic(const char *format, ...);
