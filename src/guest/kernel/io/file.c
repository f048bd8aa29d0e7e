// Open files, and the calls that work on every kind of them.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

static struct pool file_pool = {.object_size = sizeof(struct file)};

struct file *file_create(const struct file_kind *kind, int flags, struct inode *inode)
{
    struct file *file = pool_take(&file_pool);
    if (!file)
        return NULL;
    file->kind = kind;
    file->users = 1;
    file->flags = flags & (O_ACCMODE | O_APPEND | O_NONBLOCK);
    file->inode = inode ? inode_hold(inode) : NULL;
    return file;
}

void file_release(struct file *file)
{
    if (--file->users > 0)
        return;
    if (file->pipe)
        pipe_detach(file);
    if (file->inode)
        inode_release(file->inode);
    pool_release(&file_pool, file);
}

bool file_is_readable(const struct file *file)
{
    return (file->flags & O_ACCMODE) != O_WRONLY;
}

bool file_is_writable(const struct file *file)
{
    return (file->flags & O_ACCMODE) != O_RDONLY;
}

long file_block_on(const struct file *file, const void *channel)
{
    return file->flags & O_NONBLOCK ? -EAGAIN : block_on(channel);
}

static int find_or_create(int dirfd, uaddr path, int flags, mode_t mode, struct inode **inode)
{
    bool must_be_new = (flags & O_CREAT) && (flags & O_EXCL);
    struct location location;
    TRY(path_locate(dirfd, path, must_be_new || (flags & O_NOFOLLOW) ? NO_FOLLOW : FOLLOW,
                    &location));
    if ((flags & O_CREAT) && location.ends_in_slash)
        return -EISDIR;
    if (must_be_new || (!location.inode && (flags & O_CREAT)))
        TRY(name_create(&location, S_IFREG | (mode & ALLPERMS), 0, NULL));
    *inode = location.inode;
    return *inode ? 0 : -ENOENT;
}

static int open_inode(struct inode *inode, int flags, struct file **file)
{
    const struct file_kind *kind = &regular_kind;
    if ((flags & O_DIRECTORY) && !S_ISDIR(inode->disk.mode))
        return -ENOTDIR;
    switch (inode->disk.mode & S_IFMT) {
    case S_IFREG:
        if (inode_is_too_large(inode))
            return -EOVERFLOW;
        if (flags & O_TRUNC)
            TRY(inode_truncate(inode, 0));
        break;
    case S_IFDIR:
        if (flags & (O_ACCMODE | O_CREAT | O_TRUNC))
            return -EISDIR;
        kind = &directory_kind;
        break;
    case S_IFCHR:
        TRY(device_kind(inode->disk.device, &kind));
        break;
    case S_IFIFO:
        return fifo_open(inode, flags, file);
    case S_IFLNK:
        return -ELOOP;
    default:
        return -ENXIO;
    }
    if (fs_call_failed)
        return -EIO;
    *file = file_create(kind, flags, inode);
    return *file ? 0 : -ENOMEM;
}

long sys_openat(int dirfd, uaddr path, int flags, mode_t mode)
{
    if ((flags & O_ACCMODE) == O_ACCMODE)
        return -EINVAL;
    int fd = descriptor_find_free(0);
    TRY(fd);
    struct file *file;
    if (current->call.opening) {
        TRY(fifo_finish_opening(&file));
    } else {
        struct inode *inode;
        TRY(find_or_create(dirfd, path, flags, mode, &inode));
        TRY(open_inode(inode, flags, &file));
    }
    return descriptor_install(fd, file, flags);
}

static long transfer(struct file *file, enum access access, uaddr buffer, size_t size)
{
    if (!(access == READING ? file_is_readable(file) : file_is_writable(file)))
        return -EBADF;
    if (size == 0)
        return 0;
    if (buffer >= STACK_TOP || size > STACK_TOP - buffer)
        return -EFAULT;
    return (access == READING ? file->kind->read : file->kind->write)(file, buffer, size);
}

long sys_read(int fd, uaddr buffer, size_t size)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    return transfer(file, READING, buffer, size);
}

long sys_write(int fd, uaddr buffer, size_t size)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    return transfer(file, WRITING, buffer, size);
}

// Works on a copy of the open file, so the real offset stays where it is.
static long transfer_at(int fd, enum access access, uaddr buffer, size_t size, off_t offset)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (!file->kind->can_seek)
        return -ESPIPE;
    struct file moved = *file;
    moved.offset = offset;
    return offset < 0 ? -EINVAL : transfer(&moved, access, buffer, size);
}

long sys_pread64(int fd, uaddr buffer, size_t size, off_t offset)
{
    return transfer_at(fd, READING, buffer, size, offset);
}

long sys_pwrite64(int fd, uaddr buffer, size_t size, off_t offset)
{
    return transfer_at(fd, WRITING, buffer, size, offset);
}

long sys_lseek(int fd, off_t offset, int whence)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (!file->kind->can_seek)
        return -ESPIPE;
    if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END)
        return -EINVAL;
    int64_t origin = whence == SEEK_CUR   ? file->offset
                     : whence == SEEK_END ? file->inode->disk.size
                                          : 0;
    int64_t position = origin + offset;
    if (position < 0 || position > MAX_FILE_SIZE)
        return position < 0 ? -EINVAL : -EOVERFLOW;
    file->offset = position;
    return position;
}

static int events_of(const struct pollfd *request)
{
    struct file *file;
    if (request->fd < 0)
        return 0;
    if (descriptor_get(request->fd, &file) < 0)
        return POLLNVAL;
    int events = file->kind->poll ? file->kind->poll(file) : POLLIN | POLLOUT;
    return events & (request->events | POLLERR | POLLHUP);
}

long sys_ppoll(uaddr user_requests, size_t count, uaddr user_timeout, uaddr user_mask)
{
    struct pollfd requests[OPEN_MAX];
    uint64_t timeout = 0;
    if (count > OPEN_MAX)
        return -EINVAL;
    TRY(copy_from_user(requests, user_requests, count * sizeof requests[0]));
    if (user_timeout)
        TRY(timeout_from_user(user_timeout, &timeout));
    if (user_mask) {
        sigset_t mask;
        TRY(copy_from_user(&mask, user_mask, sizeof mask));
        signal_swap_mask(mask);
    }

    long ready = 0;
    for (size_t i = 0; i < count; i++) {
        requests[i].revents = events_of(&requests[i]);
        ready += requests[i].revents != 0;
    }
    TRY(copy_to_user(user_requests, requests, count * sizeof requests[0]));
    if (ready > 0)
        return ready;
    return user_timeout ? block_until(ANY_CHANNEL, timeout) : block_on(ANY_CHANNEL);
}
