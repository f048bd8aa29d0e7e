// The calls that add, remove and move names. Each is one step of the journal, so a power cut leaves
// it either done or not begun.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

static bool is_directory(const struct inode *inode)
{
    return S_ISDIR(inode->disk.mode);
}

// For the ".." of a subdirectory.
static void count_subdirectory(struct inode *parent, int change)
{
    parent->disk.links += change;
    inode_save(parent);
}

static int fill(struct inode *inode, const struct inode *parent, dev_t device, const char *target)
{
    if (is_directory(inode)) {
        inode->disk.links++;
        TRY(directory_add(inode, NAME("."), inode));
        return directory_add(inode, NAME(".."), parent);
    }
    if (S_ISCHR(inode->disk.mode) || S_ISBLK(inode->disk.mode))
        inode->disk.device = device;
    return target ? symlink_write(inode, target) : 0;
}

// Makes a file of any kind, and leaves it in location->inode. `target` is for a symbolic link.
int name_create(struct location *location, mode_t mode, dev_t device, const char *target)
{
    if (location->inode)
        return -EEXIST;
    if (location->ends_in_slash && !S_ISDIR(mode))
        return -ENOENT;
    if (S_ISDIR(mode) && location->parent->disk.links >= LINK_MAX)
        return -EMLINK;

    struct inode *inode;
    TRY(journal_begin());
    TRY(inode_create(target ? mode : mode & ~current->umask, &inode));
    int result = fill(inode, location->parent, device, target);
    if (result == 0)
        result = directory_add(location->parent, location->name, inode);
    if (result < 0) {
        inode_drop_link(inode);
        return result;
    }
    inode_save(inode);
    if (is_directory(inode))
        count_subdirectory(location->parent, 1);
    location->inode = inode;
    return 0;
}

static long create_at(int dirfd, uaddr path, mode_t mode, dev_t device, const char *target)
{
    struct location location;
    TRY(path_locate(dirfd, path, THE_ENTRY, &location));
    return name_create(&location, mode, device, target);
}

long sys_mkdirat(int dirfd, uaddr path, mode_t mode)
{
    return create_at(dirfd, path, S_IFDIR | (mode & ALLPERMS), 0, NULL);
}

long sys_mknodat(int dirfd, uaddr path, mode_t mode, dev_t device)
{
    mode_t type = mode & S_IFMT ? mode & S_IFMT : S_IFREG;
    if ((!S_ISREG(type) && !S_ISFIFO(type) && !S_ISCHR(type) && !S_ISBLK(type)) ||
        device > UINT16_MAX)
        return -EINVAL;
    return create_at(dirfd, path, type | (mode & ALLPERMS), device, NULL);
}

long sys_symlinkat(uaddr user_target, int dirfd, uaddr path)
{
    char target[PATH_MAX];
    TRY(copy_path_from_user(target, user_target));
    return create_at(dirfd, path, S_IFLNK | ACCESSPERMS, 0, target);
}

long sys_linkat(int from_dirfd, uaddr from, int to_dirfd, uaddr to, int flags)
{
    struct inode *inode;
    struct location location;
    if (flags & ~AT_SYMLINK_FOLLOW)
        return -EINVAL;
    TRY(path_find(from_dirfd, from, flags ? FOLLOW : NO_FOLLOW, &inode));
    TRY(path_locate(to_dirfd, to, THE_ENTRY, &location));
    if (location.inode)
        return -EEXIST;
    if (location.ends_in_slash)
        return -ENOENT;
    if (is_directory(inode))
        return -EPERM;
    if (inode->disk.links >= LINK_MAX)
        return -EMLINK;

    TRY(journal_begin());
    TRY(directory_add(location.parent, location.name, inode));
    inode->disk.links++;
    inode_changed(inode);
    return 0;
}

// Whether a name may be removed, or replaced, by a caller that expects a directory or does not.
static int check_removable(const struct location *location, bool expects_directory)
{
    if (is_directory(location->inode) != expects_directory)
        return expects_directory ? -ENOTDIR : -EISDIR;
    if (location->inode == root_directory)
        return -EBUSY;
    if (name_is_dots(location->name))
        return location->name.length == 1 ? -EINVAL : -ENOTEMPTY;
    return expects_directory && !directory_is_empty(location->inode) ? -ENOTEMPTY : 0;
}

static void drop_name(const struct location *location)
{
    if (is_directory(location->inode))
        count_subdirectory(location->parent, -1);
    inode_drop_link(location->inode);
}

long sys_unlinkat(int dirfd, uaddr path, int flags)
{
    struct location location;
    if (flags & ~AT_REMOVEDIR)
        return -EINVAL;
    TRY(path_locate(dirfd, path, THE_ENTRY, &location));
    if (!location.inode)
        return -ENOENT;
    TRY(check_removable(&location, flags == AT_REMOVEDIR));

    TRY(journal_begin());
    directory_remove(location.parent, location.offset);
    drop_name(&location);
    return 0;
}

// A directory cannot move into itself. The count ends the climb on a disk whose ".." form a loop.
static int check_not_inside(struct inode *directory, const struct inode *moved)
{
    for (uint32_t depth = 0; directory != root_directory; depth++) {
        if (directory == moved || depth > super.inode_count)
            return -EINVAL;
        TRY(directory_parent(directory, &directory));
    }
    return 0;
}

static int check_rename(const struct location *from, const struct location *to)
{
    bool moves_directory = is_directory(from->inode);
    if (to->ends_in_slash && !moves_directory)
        return -ENOTDIR;
    if (moves_directory)
        TRY(check_not_inside(to->parent, from->inode));
    if (to->inode)
        return check_removable(to, moves_directory);
    return moves_directory && to->parent->disk.links >= LINK_MAX ? -EMLINK : 0;
}

static void reparent(struct inode *directory, struct inode *old_parent, struct inode *new_parent)
{
    uint32_t offset;
    if (directory_find(directory, NAME(".."), &offset) != 0 && old_parent != new_parent)
        directory_replace(directory, offset, new_parent);
    count_subdirectory(new_parent, 1);
    count_subdirectory(old_parent, -1);
}

long sys_renameat2(int from_dirfd, uaddr from_path, int to_dirfd, uaddr to_path, int flags)
{
    struct location from;
    struct location to;
    if (flags != 0)
        return -EINVAL;
    TRY(path_locate(from_dirfd, from_path, THE_ENTRY, &from));
    TRY(path_locate(to_dirfd, to_path, THE_ENTRY, &to));
    if (!from.inode)
        return -ENOENT;
    if (name_is_dots(from.name) || name_is_dots(to.name))
        return -EBUSY;
    if (from.inode == to.inode)
        return 0;
    TRY(check_rename(&from, &to));

    TRY(journal_begin());
    if (to.inode) {
        directory_replace(to.parent, to.offset, from.inode);
        drop_name(&to);
    } else {
        TRY(directory_add(to.parent, to.name, from.inode));
    }
    directory_remove(from.parent, from.offset);
    if (is_directory(from.inode))
        reparent(from.inode, from.parent, to.parent);
    inode_changed(from.inode);
    return 0;
}
