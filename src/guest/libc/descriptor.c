// Calls on open files.

#include "call.h"

#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <unistd.h>

ssize_t read(int fd, void *buffer, size_t size)
{
    return CALL(SYS_read, fd, buffer, size);
}

ssize_t write(int fd, const void *buffer, size_t size)
{
    return CALL(SYS_write, fd, buffer, size);
}

ssize_t pread(int fd, void *buffer, size_t size, off_t offset)
{
    return CALL(SYS_pread64, fd, buffer, size, offset);
}

ssize_t pwrite(int fd, const void *buffer, size_t size, off_t offset)
{
    return CALL(SYS_pwrite64, fd, buffer, size, offset);
}

off_t lseek(int fd, off_t offset, int whence)
{
    return CALL(SYS_lseek, fd, offset, whence);
}

int close(int fd)
{
    return CALL(SYS_close, fd);
}

int dup(int fd)
{
    return CALL(SYS_dup, fd);
}

int dup3(int from, int to, int flags)
{
    return CALL(SYS_dup3, from, to, flags);
}

int pipe2(int fds[2], int flags)
{
    return CALL(SYS_pipe2, fds, flags);
}

int pipe(int fds[2])
{
    return pipe2(fds, 0);
}

int fstat(int fd, struct stat *status)
{
    return CALL(SYS_fstat, fd, status);
}

int fchmod(int fd, mode_t mode)
{
    return CALL(SYS_fchmod, fd, mode);
}

int fchdir(int fd)
{
    return CALL(SYS_fchdir, fd);
}

int ftruncate(int fd, off_t size)
{
    return CALL(SYS_ftruncate, fd, size);
}

int futimens(int fd, const struct timespec times[2])
{
    return CALL(SYS_utimensat, fd, NULL, times);
}

int fsync(int fd)
{
    return CALL(SYS_fsync, fd);
}

int fdatasync(int fd)
{
    return fsync(fd);
}

void sync(void)
{
    CALL(SYS_sync);
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
    return CALL(SYS_ppoll, fds, count, timeout, mask);
}

int poll(struct pollfd *fds, nfds_t count, int timeout_ms)
{
    struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000};
    return ppoll(fds, count, timeout_ms < 0 ? NULL : &timeout, NULL);
}

int fcntl(int fd, int command, ...)
{
    va_list arguments;
    va_start(arguments, command);
    long argument = va_arg(arguments, long);
    va_end(arguments);
    return CALL(SYS_fcntl, fd, command, argument);
}

int dup2(int from, int to)
{
    if (from == to)
        return fcntl(from, F_GETFD) < 0 ? -1 : to;
    return dup3(from, to, 0);
}
