// A process's table of descriptors.

#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define CHANGEABLE_FLAGS (O_APPEND | O_NONBLOCK)

int descriptor_get(int fd, struct file **file)
{
    *file = fd >= 0 && fd < OPEN_MAX ? current->files[fd] : NULL;
    return *file ? 0 : -EBADF;
}

static int most_descriptors(void)
{
    return limit_of(RLIMIT_NOFILE);
}

int descriptor_find_free(int lowest)
{
    for (int fd = lowest; fd < most_descriptors(); fd++) {
        if (!current->files[fd])
            return fd;
    }
    return -EMFILE;
}

static void close_descriptor(struct process *process, int fd)
{
    if (process->files[fd])
        file_release(process->files[fd]);
    process->files[fd] = NULL;
}

// Takes over the caller's use of the file, closing whatever `fd` was. Returns `fd`.
int descriptor_install(int fd, struct file *file, int flags)
{
    close_descriptor(current, fd);
    current->files[fd] = file;
    current->close_on_exec[fd] = flags & O_CLOEXEC;
    current->descriptor_limit = MAX(current->descriptor_limit, fd + 1);
    return fd;
}

void descriptors_open_console(void)
{
    descriptor_install(STDIN_FILENO, file_create(&tty_kind, O_RDWR, NULL), 0);
    sys_dup(STDIN_FILENO);
    sys_dup(STDIN_FILENO);
}

// For a child whose table is a copy of its parent's.
void descriptors_share(struct process *child)
{
    for (int fd = 0; fd < child->descriptor_limit; fd++) {
        if (child->files[fd])
            child->files[fd]->users++;
    }
}

void descriptors_close_for_exec(void)
{
    for (int fd = 0; fd < current->descriptor_limit; fd++) {
        if (current->close_on_exec[fd])
            close_descriptor(current, fd);
    }
}

void descriptors_close_all(struct process *process)
{
    for (int fd = 0; fd < process->descriptor_limit; fd++)
        close_descriptor(process, fd);
}

long sys_close(int fd)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    close_descriptor(current, fd);
    return 0;
}

static long duplicate(struct file *file, unsigned lowest, int flags)
{
    int fd = lowest < limit_of(RLIMIT_NOFILE) ? descriptor_find_free(lowest) : -EINVAL;
    TRY(fd);
    file->users++;
    return descriptor_install(fd, file, flags);
}

long sys_dup(int fd)
{
    return sys_fcntl(fd, F_DUPFD, 0);
}

long sys_dup3(int from, int to, int flags)
{
    struct file *file;
    TRY(descriptor_get(from, &file));
    if (to < 0 || to >= most_descriptors())
        return -EBADF;
    if (from == to || (flags & ~O_CLOEXEC))
        return -EINVAL;
    file->users++;
    return descriptor_install(to, file, flags);
}

long sys_fcntl(int fd, int command, int argument)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    switch (command) {
    case F_DUPFD:
        return duplicate(file, argument, 0);
    case F_DUPFD_CLOEXEC:
        return duplicate(file, argument, O_CLOEXEC);
    case F_GETFD:
        return current->close_on_exec[fd] ? FD_CLOEXEC : 0;
    case F_SETFD:
        current->close_on_exec[fd] = argument & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        return file->flags;
    case F_SETFL:
        file->flags = (file->flags & ~CHANGEABLE_FLAGS) | (argument & CHANGEABLE_FLAGS);
        return 0;
    default:
        return -EINVAL;
    }
}
