// The system-call tests. Each runs in a process and an empty directory of its own.
//
// Those in posix/ also build and run on Linux, which confirms what they expect. Those in native/
// are about this kernel's own limits and devices.
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef void test_body(void);
void register_body(const char *name, test_body *body, bool is_test);

#define BODY(name, is_test)                                                                        \
    static test_body name;                                                                         \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        register_body(#name, name, is_test);                                                       \
    }                                                                                              \
    static void name(void)

#define TEST(name) BODY(name, true)

// What a test runs through exec, as `syscalls NAME ARGUMENT...`.
#define HELPER(name) BODY(name, false)

void check_equal(long actual, long expected, const char *code, int line);
void check_fails(long result, int error, const char *code, int line);

#define EQUAL(actual, expected) check_equal((long)(actual), (long)(expected), #actual, __LINE__)
#define CHECK(condition) check_equal(!!(condition), true, #condition, __LINE__)
#define OK(call) check_fails((long)(call), 0, #call, __LINE__)
#define FAILS(call, error) check_fails((long)(call), error, #call, __LINE__)
#define HOLDS(path, text) CHECK(strcmp(contents_of(path), text) == 0)

extern char *self;       // this program's absolute path
extern char **arguments; // its argv

void put_file(const char *path, const char *text, mode_t mode);
const char *contents_of(const char *path);
struct stat status_of(const char *path);
long milliseconds(void);

// Runs the body in a child, which exits with 0 if it returns.
pid_t spawn(test_body *body);
int wait_for(pid_t child);

#define EXITED(code) W_EXITCODE(code, 0)
#define KILLED_BY(number) W_EXITCODE(0, number)

// Counts in caught_count each time that the signal arrives.
void catch_signal(int number, int flags);
extern volatile sig_atomic_t caught_count;

void sleep_for_ever(void);
