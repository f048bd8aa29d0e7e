// The calls that read and set what an inode says about its file, and those about the whole disk.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#include <sys/statfs.h>

#define DISK_DEVICE 1

static int find(int dirfd, uaddr path, int flags, struct inode **inode)
{
    if (flags & ~AT_SYMLINK_NOFOLLOW)
        return -EINVAL;
    return path_find(dirfd, path, flags ? NO_FOLLOW : FOLLOW, inode);
}

static int find_open(int fd, struct inode **inode)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    *inode = file->inode;
    return *inode ? 0 : -EINVAL;
}

static long describe(const struct inode *inode, uaddr user_status)
{
    const struct disk_inode *disk = &inode->disk;
    struct stat status;
    memset(&status, 0, sizeof status);
    status.st_dev = DISK_DEVICE;
    status.st_ino = inode->number;
    status.st_mode = disk->mode;
    status.st_nlink = disk->links;
    status.st_uid = disk->uid;
    status.st_gid = disk->gid;
    status.st_rdev = S_ISCHR(disk->mode) || S_ISBLK(disk->mode) ? disk->device : 0;
    status.st_size = disk->size;
    status.st_atim.tv_sec = (int32_t)disk->access_time;
    status.st_mtim.tv_sec = (int32_t)disk->modify_time;
    status.st_ctim.tv_sec = (int32_t)disk->change_time;
    status.st_blksize = block_size;
    status.st_blocks = disk->sectors;
    return inode_is_too_large(inode) ? -EOVERFLOW
                                     : copy_to_user(user_status, &status, sizeof status);
}

long sys_fstatat(int dirfd, uaddr path, uaddr status, int flags)
{
    struct inode *inode;
    TRY(find(dirfd, path, flags, &inode));
    return describe(inode, status);
}

long sys_fstat(int fd, uaddr user_status)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (file->inode)
        return describe(file->inode, user_status);

    // A pipe, or the console that init was born with.
    struct stat status;
    memset(&status, 0, sizeof status);
    status.st_ino = (uintptr_t)file->pipe;
    status.st_mode = (file->pipe ? S_IFIFO : S_IFCHR) | S_IRUSR | S_IWUSR;
    status.st_nlink = 1;
    status.st_rdev = file->pipe ? 0 : DEVICE_CONSOLE;
    status.st_blksize = PAGE_SIZE;
    return copy_to_user(user_status, &status, sizeof status);
}

long sys_readlinkat(int dirfd, uaddr path, uaddr buffer, size_t capacity)
{
    struct inode *inode;
    TRY(path_find(dirfd, path, NO_FOLLOW, &inode));
    if (!S_ISLNK(inode->disk.mode) || capacity == 0)
        return -EINVAL;
    char target[PATH_MAX];
    long length = symlink_read(inode, target);
    TRY(length);
    length = MIN((size_t)length, capacity);
    TRY(copy_to_user(buffer, target, length));
    return length;
}

static long set_mode(struct inode *inode, mode_t mode)
{
    TRY(journal_begin());
    inode->disk.mode = (inode->disk.mode & S_IFMT) | (mode & ALLPERMS);
    inode_changed(inode);
    return 0;
}

long sys_fchmodat(int dirfd, uaddr path, mode_t mode)
{
    struct inode *inode;
    TRY(path_find(dirfd, path, FOLLOW, &inode));
    return set_mode(inode, mode);
}

long sys_fchmod(int fd, mode_t mode)
{
    struct inode *inode;
    TRY(find_open(fd, &inode));
    return set_mode(inode, mode);
}

long sys_umask(mode_t mask)
{
    mode_t old = current->umask;
    current->umask = mask & ACCESSPERMS;
    return old;
}

static void set_time(uint32_t *field, const struct timespec *time)
{
    if (time->tv_nsec == UTIME_NOW)
        *field = seconds_since_1970();
    else if (time->tv_nsec != UTIME_OMIT)
        *field = MAX(INT32_MIN, MIN(time->tv_sec, INT32_MAX));
}

// Without a path, it is about `dirfd` itself.
long sys_utimensat(int dirfd, uaddr path, uaddr user_times, int flags)
{
    struct inode *inode;
    struct timespec times[2] = {{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_NOW}};
    if (user_times)
        TRY(copy_from_user(times, user_times, sizeof times));
    TRY(path ? find(dirfd, path, flags, &inode) : find_open(dirfd, &inode));
    TRY(journal_begin());
    set_time(&inode->disk.access_time, &times[0]);
    set_time(&inode->disk.modify_time, &times[1]);
    inode_changed(inode);
    return 0;
}

long sys_statfs(uaddr path, uaddr user_status)
{
    struct inode *inode;
    TRY(path_find(AT_FDCWD, path, FOLLOW, &inode));
    struct statfs status = {
        .f_type = EXT2_MAGIC,
        .f_bsize = block_size,
        .f_blocks = super.block_count,
        .f_bfree = super.free_block_count,
        .f_bavail = super.free_block_count,
        .f_files = super.inode_count,
        .f_ffree = super.free_inode_count,
        .f_namelen = NAME_MAX,
    };
    return copy_to_user(user_status, &status, sizeof status);
}

long sys_sync(void)
{
    return journal_commit();
}

long sys_fsync(int fd)
{
    struct inode *inode;
    TRY(find_open(fd, &inode));
    return inode_has_blocks(inode) ? journal_commit() : -EINVAL;
}
