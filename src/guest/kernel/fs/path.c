// From a path to an inode, and from the current directory back to its path.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define ANY_EXECUTE (S_IXUSR | S_IXGRP | S_IXOTH)

static const char *skip_slashes(const char *path)
{
    while (*path == '/')
        path++;
    return path;
}

static int look_up(struct inode *directory, struct name name, struct location *location)
{
    if (!S_ISDIR(directory->disk.mode))
        return -ENOTDIR;
    if (name.length > NAME_MAX)
        return -ENAMETOOLONG;
    location->parent = directory;
    location->name = name;
    location->inode = NULL;
    // A directory that has been removed holds nothing, not even "..".
    if (directory->disk.links == 0)
        return -ENOENT;
    uint32_t number = directory_find(directory, name, &location->offset);
    if (fs_call_failed)
        return -EIO;
    return number != 0 ? inode_get(number, &location->inode) : 0;
}

// Replaces everything before `rest` in the path by the link's target.
static int splice_link(struct location *location, const char *rest)
{
    char target[PATH_MAX];
    long length = symlink_read(location->inode, target);
    TRY(length);
    size_t rest_size = strlen(rest) + 1;
    if (length + rest_size > PATH_MAX)
        return -ENAMETOOLONG;
    memmove(location->path + length, rest, rest_size);
    memcpy(location->path, target, length);
    return length > 0 ? 0 : -ENOENT;
}

static int walk(struct inode *directory, enum follow follow, struct location *location)
{
    // cppcheck-suppress ctuuninitvar ; the caller fills in the path, and only that
    const char *path = location->path;
    for (int links = 0;;) {
        if (*path == '/')
            directory = root_directory;
        path = skip_slashes(path);
        const char *end = strchrnul(path, '/');
        TRY(look_up(directory, *path ? (struct name){path, end - path} : NAME("."), location));
        path = skip_slashes(end);
        bool is_last = !*path;
        location->ends_in_slash = *end == '/';
        if (!location->inode)
            return is_last ? 0 : -ENOENT;

        bool follows = !is_last || follow == FOLLOW || (follow == NO_FOLLOW && *end == '/');
        if (follows && S_ISLNK(location->inode->disk.mode)) {
            if (++links > SYMLOOP_MAX)
                return -ELOOP;
            TRY(splice_link(location, end));
            path = location->path;
        } else if (is_last) {
            return location->ends_in_slash && !S_ISDIR(location->inode->disk.mode) ? -ENOTDIR : 0;
        } else {
            directory = location->inode;
        }
    }
}

// Succeeds if the last name's directory exists, whether or not the name does.
int path_locate(int dirfd, uaddr path, enum follow follow, struct location *location)
{
    TRY(copy_path_from_user(location->path, path));
    if (dirfd == AT_FDCWD || location->path[0] == '/')
        return walk(current->directory, follow, location);
    struct file *file;
    TRY(descriptor_get(dirfd, &file));
    return file->inode ? walk(file->inode, follow, location) : -ENOTDIR;
}

int path_find(int dirfd, uaddr path, enum follow follow, struct inode **inode)
{
    struct location location;
    TRY(path_locate(dirfd, path, follow, &location));
    *inode = location.inode;
    return *inode ? 0 : -ENOENT;
}

int path_find_program(const char *path, struct inode **inode)
{
    struct location location;
    strcpy(location.path, path);
    TRY(walk(current->directory, FOLLOW, &location));
    *inode = location.inode;
    if (!*inode)
        return -ENOENT;
    return S_ISREG((*inode)->disk.mode) && ((*inode)->disk.mode & ANY_EXECUTE) ? 0 : -EACCES;
}

// Root may read and write anything, and run whatever anyone may run.
long sys_faccessat(int dirfd, uaddr path, int mode)
{
    struct inode *inode;
    if (mode & ~(R_OK | W_OK | X_OK))
        return -EINVAL;
    TRY(path_find(dirfd, path, FOLLOW, &inode));
    bool can_execute = S_ISDIR(inode->disk.mode) || (inode->disk.mode & ANY_EXECUTE);
    return (mode & X_OK) && !can_execute ? -EACCES : 0;
}

static long change_directory(struct inode *inode)
{
    if (!inode || !S_ISDIR(inode->disk.mode))
        return -ENOTDIR;
    inode_release(current->directory);
    current->directory = inode_hold(inode);
    return 0;
}

long sys_chdir(uaddr path)
{
    struct inode *inode;
    TRY(path_find(AT_FDCWD, path, FOLLOW, &inode));
    return change_directory(inode);
}

long sys_fchdir(int fd)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    return change_directory(file->inode);
}

static const struct entry *entry_for(const struct inode *parent, const struct inode *child)
{
    uint32_t offset = 0;
    const struct entry *entry;
    while ((entry = entry_next(parent, &offset)) && entry->inode != child->number)
        offset += entry->size;
    return entry;
}

// Climbs through "..", building the path from its end.
long sys_getcwd(uaddr buffer, size_t capacity)
{
    char path[PATH_MAX];
    size_t start = sizeof path - 1;
    path[start] = '\0';
    if (current->directory->disk.links == 0)
        return -ENOENT;
    for (struct inode *child = current->directory, *parent; child != root_directory;
         child = parent) {
        TRY(directory_parent(child, &parent));
        const struct entry *entry = entry_for(parent, child);
        if (!entry)
            return -ENOENT;
        if (entry->name_length >= start)
            return -ENAMETOOLONG;
        start -= entry->name_length;
        memcpy(path + start, entry->name, entry->name_length);
        path[--start] = '/';
    }
    if (!path[start])
        path[--start] = '/';

    size_t size = sizeof path - start;
    if (size > capacity)
        return -ERANGE;
    TRY(copy_to_user(buffer, path + start, size));
    return size;
}
