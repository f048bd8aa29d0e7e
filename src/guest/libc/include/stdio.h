// Adds the POSIX functions that picolibc's <stdio.h> lacks.
#pragma once

#define BUFSIZ 4096

#include_next <stdio.h>
#include <sys/types.h>

ssize_t getline(char **line, size_t *capacity, FILE *file);
ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *file);
int dprintf(int fd, const char *format, ...) __attribute__((format(printf, 2, 3)));
int vdprintf(int fd, const char *format, va_list arguments);
int renameat(int from_dirfd, const char *from, int to_dirfd, const char *to);
