// Open files that are on the disk: regular files and directories.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#include <dirent.h>

#define MODE_TO_DIRENT_TYPE(mode) ((mode) >> 12)

// Moves a page of the program's buffer at a time. An error after some progress is a short count.
static long move(struct file *file, enum access program_access, uaddr buffer, size_t size)
{
    size_t done = 0;
    while (done < size) {
        char *bytes;
        long part = user_span(buffer + done, size - done, program_access, &bytes);
        if (part > 0 && program_access == WRITING)
            part = inode_read(file->inode, bytes, part, file->offset + done);
        else if (part > 0)
            part = inode_write(file->inode, bytes, part, file->offset + done);
        if (part <= 0 && (done == 0 || fs_call_failed))
            return part;
        if (part <= 0)
            break;
        done += part;
    }
    file->offset += done;
    return done;
}

static long regular_read(struct file *file, uaddr buffer, size_t size)
{
    uint32_t end = file->inode->disk.size;
    return move(file, WRITING, buffer, file->offset < end ? MIN(size, end - file->offset) : 0);
}

static long regular_write(struct file *file, uaddr buffer, size_t size)
{
    if (file->flags & O_APPEND)
        file->offset = file->inode->disk.size;
    rlim_t limit = limit_of(RLIMIT_FSIZE);
    if (file->offset >= limit)
        return limit_refuse_file_size();
    return move(file, READING, buffer, MIN(size, limit - file->offset));
}

const struct file_kind regular_kind = {regular_read, regular_write, .can_seek = true};

long sys_ftruncate(int fd, off_t size)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (file->kind != &regular_kind || !file_is_writable(file) || size < 0)
        return -EINVAL;
    if ((uint32_t)size > MAX(limit_of(RLIMIT_FSIZE), file->inode->disk.size))
        return limit_refuse_file_size();
    return inode_truncate(file->inode, size);
}

static long directory_read(struct file *file, uaddr buffer, size_t size)
{
    (void)file, (void)buffer, (void)size;
    return -EISDIR;
}

const struct file_kind directory_kind = {directory_read, .can_seek = true};

long sys_getdents64(int fd, uaddr buffer, size_t capacity)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (file->kind != &directory_kind)
        return -ENOTDIR;
    if (file->inode->disk.links == 0)
        return 0;

    size_t done = 0;
    file->offset = directory_align(file->inode, file->offset);
    for (const struct entry *entry; (entry = entry_next(file->inode, &file->offset));) {
        struct dirent record;
        size_t used = offsetof(struct dirent, d_name) + entry->name_length;
        size_t size = ROUND_UP(used + 1, _Alignof(struct dirent));
        if (size > capacity - done)
            return done > 0 ? (long)done : -EINVAL;
        record.d_ino = entry->inode;
        record.d_off = file->offset + entry->size;
        record.d_reclen = size;
        record.d_type = MODE_TO_DIRENT_TYPE(entry_mode(entry));
        memset(mempcpy(record.d_name, entry->name, entry->name_length), 0, size - used);
        TRY(copy_to_user(buffer + done, &record, size));
        done += size;
        file->offset += entry->size;
    }
    return done;
}
