// Waiting for children, with Linux's encoding of their status.
#pragma once

#include <signal.h>

#define WNOHANG 1
#define WUNTRACED 2
#define WCONTINUED 8

#define W_EXITCODE(code, signal) ((code) << 8 | (signal))
#define W_STOPCODE(signal) W_EXITCODE(signal, 0x7f)
#define W_CONTINUED 0xffff

#define WEXITSTATUS(status) (0xff & (status) >> 8)
#define WTERMSIG(status) (0x7f & (status))
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) != 0 && WTERMSIG(status) != 0x7f)
#define WIFSTOPPED(status) ((0xff & (status)) == 0x7f)
#define WIFCONTINUED(status) ((status) == W_CONTINUED)
#define WCOREDUMP(status) (0x80 & (status))

pid_t wait(int *status);
pid_t waitpid(pid_t pid, int *status, int options);
