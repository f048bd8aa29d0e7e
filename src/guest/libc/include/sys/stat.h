// Adds to picolibc's <sys/stat.h> what it leaves out on a bare machine.
#pragma once

#include_next <sys/stat.h>

#define UTIME_NOW ((1L << 30) - 1)
#define UTIME_OMIT ((1L << 30) - 2)

int lstat(const char *path, struct stat *status);
int mknod(const char *path, mode_t mode, dev_t device);
