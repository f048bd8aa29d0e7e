// Directory streams: a buffer of the records that getdents64 writes.

#include "call.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct __directory {
    int fd;
    size_t position;
    size_t length;
    _Alignas(struct dirent) char records[4000];
};

DIR *fdopendir(int fd)
{
    DIR *directory = malloc(sizeof *directory);
    if (directory) {
        directory->fd = fd;
        directory->position = 0;
        directory->length = 0;
    }
    return directory;
}

DIR *opendir(const char *path)
{
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return NULL;
    DIR *directory = fdopendir(fd);
    if (!directory)
        close(fd);
    return directory;
}

struct dirent *readdir(DIR *directory)
{
    if (directory->position == directory->length) {
        long got =
            CALL(SYS_getdents64, directory->fd, directory->records, sizeof directory->records);
        if (got <= 0)
            return NULL;
        directory->position = 0;
        directory->length = got;
    }
    struct dirent *entry = (struct dirent *)(directory->records + directory->position);
    directory->position += entry->d_reclen;
    return entry;
}

void rewinddir(DIR *directory)
{
    lseek(directory->fd, 0, SEEK_SET);
    directory->position = directory->length;
}

int dirfd(DIR *directory)
{
    return directory->fd;
}

int closedir(DIR *directory)
{
    int result = close(directory->fd);
    free(directory);
    return result;
}
