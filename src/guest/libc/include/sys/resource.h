// Limits on what a process may use, with Linux's numbers. A hard limit can only be lowered.
#pragma once

#include_next <sys/resource.h>

#include <stdint.h>

#define RLIMIT_CPU 0    // seconds; then SIGXCPU each second, and SIGKILL at the hard limit
#define RLIMIT_FSIZE 1  // bytes in a file; SIGXFSZ and EFBIG
#define RLIMIT_DATA 2   // bytes of heap; ENOMEM
#define RLIMIT_STACK 3  // bytes of stack; SIGSEGV
#define RLIMIT_CORE 4   // bytes in a core file, of which none is ever written
#define RLIMIT_NPROC 6  // processes in the whole system; EAGAIN
#define RLIMIT_NOFILE 7 // one more than the highest descriptor; EMFILE
#define RLIMIT_AS 9     // bytes of program, heap and stack together; ENOMEM or SIGSEGV
#define RLIM_NLIMITS 10

#define RLIM_INFINITY UINT64_MAX

typedef uint64_t rlim_t;

struct rlimit {
    rlim_t rlim_cur; // the soft limit, which is the one enforced
    rlim_t rlim_max; // the hard limit: how far the soft one may be raised
};

int getrlimit(int resource, struct rlimit *limit);
int setrlimit(int resource, const struct rlimit *limit);
