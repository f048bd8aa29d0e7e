// Loading and saving. A file is loaded whole or refused, and a save that fails changes nothing.

#include "edit.h"

#include <fcntl.h>

bool load_file(const char *path)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && errno == ENOENT)
        return false;
    if (exists && !S_ISREG(status.st_mode))
        die("%s: not a regular file", quote_if_needed(path));
    int fd = open(path, O_RDONLY);
    ssize_t length = -1;
    while (fd >= 0 && (length = read(fd, chunk, sizeof chunk)) > 0) {
        if (!buffer_insert(buffer_length(), chunk, length))
            die("%s: too large to fit in memory", quote_if_needed(path));
    }
    if (length < 0)
        die_errno("%s", quote_if_needed(path));
    close(fd);
    return true;
}

// Writes a new file beside the old one and renames it, so a power cut leaves one or the other.
static bool replace(const char *path, mode_t mode)
{
    char *folder = parent_name(path);
    char *temporary = join_path(folder, ".editXXXXXX");
    int fd = mkstemp(temporary);
    bool saved = fd >= 0 && write_all(fd, buffer_bytes(), buffer_length()) &&
                 chmod(temporary, mode) == 0 && fsync(fd) == 0 && rename(temporary, path) == 0;
    int error = errno;
    if (fd >= 0)
        close(fd);
    if (fd >= 0 && !saved)
        unlink(temporary);
    free(temporary);
    free(folder);
    errno = error;
    return saved;
}

// A file with several names must keep its inode. It grows first, which is where a full disk shows.
static bool overwrite(const char *path, size_t old_length)
{
    int fd = open(path, O_WRONLY);
    if (fd < 0)
        return false;
    size_t length = buffer_length();
    size_t common = length < old_length ? length : old_length;
    bool saved = lseek(fd, common, SEEK_SET) >= 0 &&
                 write_all(fd, buffer_bytes() + common, length - common) &&
                 lseek(fd, 0, SEEK_SET) == 0 && write_all(fd, buffer_bytes(), common);
    int error = errno;
    if (ftruncate(fd, saved ? length : old_length) < 0) {
        error = errno;
        saved = false;
    }
    close(fd);
    errno = error;
    return saved;
}

bool save_file(const char *path)
{
    struct stat status;
    bool saved;
    if (stat(path, &status) < 0) {
        saved = replace(path, 0666 & ~current_umask());
    } else if (status.st_nlink > 1) {
        saved = overwrite(path, status.st_size);
    } else {
        char *behind_links = realpath(path, NULL);
        saved = behind_links && replace(behind_links, status.st_mode & ALL_MODE_BITS);
        free(behind_links);
    }
    if (saved)
        sync();
    return saved;
}
