// How the library enters the kernel.
#pragma once

#include <sys/syscall.h>

// Turns the kernel's negated error code into -1 and errno.
long __syscall_result(long result);

static inline long raw_call(long number, long a, long b, long c, long d, long e)
{
    register long a0 __asm__("a0") = a;
    register long a1 __asm__("a1") = b;
    register long a2 __asm__("a2") = c;
    register long a3 __asm__("a3") = d;
    register long a4 __asm__("a4") = e;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a7) : "memory");
    return a0;
}

// CALL(SYS_name, arguments...) takes up to five integers or pointers.
#define CALL(...) CALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0)
#define CALL_PADDED(number, a, b, c, d, e, ...)                                                    \
    __syscall_result(raw_call(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e)))

// Sets errno and returns -1.
static inline int fail_with(int error)
{
    return __syscall_result(-error);
}
