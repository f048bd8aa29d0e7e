// The kernel's limits, as <limits.h> shows them.
#pragma once

#define ARG_MAX (1024 * 1024) // argument and environment strings, with their pointers
#define CHILD_MAX 256         // processes in the whole system
#define LINE_MAX 2048
#define LINK_MAX 32000
#define MAX_CANON 4096
#define MAX_INPUT 4096
#define NAME_MAX 255
#define OPEN_MAX 256
#define PATH_MAX 4096
#define PIPE_BUF 4096
#define RE_DUP_MAX 255
#define SSIZE_MAX 0x7fffffff
#define SYMLOOP_MAX 40
