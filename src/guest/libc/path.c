// Calls that name a file.

#include "call.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/statfs.h>
#include <unistd.h>

int openat(int dirfd, const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return CALL(SYS_openat, dirfd, path, flags, mode);
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return openat(AT_FDCWD, path, flags, mode);
}

int creat(const char *path, mode_t mode)
{
    return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

int fstatat(int dirfd, const char *path, struct stat *status, int flags)
{
    return CALL(SYS_fstatat, dirfd, path, status, flags);
}

int stat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, path, status, 0);
}

int lstat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int statfs(const char *path, struct statfs *status)
{
    return CALL(SYS_statfs, path, status);
}

int faccessat(int dirfd, const char *path, int mode, int flags)
{
    return CALL(SYS_faccessat, dirfd, path, mode, flags);
}

int access(const char *path, int mode)
{
    return faccessat(AT_FDCWD, path, mode, 0);
}

int fchmodat(int dirfd, const char *path, mode_t mode, int flags)
{
    return CALL(SYS_fchmodat, dirfd, path, mode, flags);
}

int chmod(const char *path, mode_t mode)
{
    return fchmodat(AT_FDCWD, path, mode, 0);
}

int utimensat(int dirfd, const char *path, const struct timespec times[2], int flags)
{
    return CALL(SYS_utimensat, dirfd, path, times, flags);
}

int mkdirat(int dirfd, const char *path, mode_t mode)
{
    return CALL(SYS_mkdirat, dirfd, path, mode);
}

int mkdir(const char *path, mode_t mode)
{
    return mkdirat(AT_FDCWD, path, mode);
}

int mknod(const char *path, mode_t mode, dev_t device)
{
    return CALL(SYS_mknodat, AT_FDCWD, path, mode, device);
}

int mkfifo(const char *path, mode_t mode)
{
    return mknod(path, mode | S_IFIFO, 0);
}

int linkat(int from_dirfd, const char *from, int to_dirfd, const char *to, int flags)
{
    return CALL(SYS_linkat, from_dirfd, from, to_dirfd, to, flags);
}

int link(const char *from, const char *to)
{
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int symlinkat(const char *target, int dirfd, const char *path)
{
    return CALL(SYS_symlinkat, target, dirfd, path);
}

int symlink(const char *target, const char *path)
{
    return symlinkat(target, AT_FDCWD, path);
}

ssize_t readlinkat(int dirfd, const char *path, char *buffer, size_t size)
{
    return CALL(SYS_readlinkat, dirfd, path, buffer, size);
}

ssize_t readlink(const char *path, char *buffer, size_t size)
{
    return readlinkat(AT_FDCWD, path, buffer, size);
}

int renameat(int from_dirfd, const char *from, int to_dirfd, const char *to)
{
    return CALL(SYS_renameat2, from_dirfd, from, to_dirfd, to);
}

int rename(const char *from, const char *to)
{
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlinkat(int dirfd, const char *path, int flags)
{
    return CALL(SYS_unlinkat, dirfd, path, flags);
}

int unlink(const char *path)
{
    return unlinkat(AT_FDCWD, path, 0);
}

int rmdir(const char *path)
{
    return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

int chdir(const char *path)
{
    return CALL(SYS_chdir, path);
}

mode_t umask(mode_t mask)
{
    return CALL(SYS_umask, mask);
}

int remove(const char *path)
{
    int result = unlink(path);
    return result < 0 && errno == EISDIR ? rmdir(path) : result;
}

int truncate(const char *path, off_t size)
{
    int fd = open(path, O_WRONLY | O_NONBLOCK);
    if (fd < 0)
        return -1;
    int result = ftruncate(fd, size);
    close(fd);
    return result;
}

char *getcwd(char *buffer, size_t size)
{
    if (buffer)
        return CALL(SYS_getcwd, buffer, size) < 0 ? NULL : buffer;
    char path[PATH_MAX];
    return CALL(SYS_getcwd, path, sizeof path) < 0 ? NULL : strdup(path);
}
