// Temporary files. Names are counted, not random: the machine has no randomness to offer.

#include "call.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PLACEHOLDER "XXXXXX"

int mkstemp(char *template)
{
    size_t length = strlen(template);
    if (length < strlen(PLACEHOLDER))
        return fail_with(EINVAL);
    char *suffix = template + length - strlen(PLACEHOLDER);
    if (strcmp(suffix, PLACEHOLDER) != 0)
        return fail_with(EINVAL);

    for (unsigned serial = getpid() << 8;; serial++) {
        sprintf(suffix, "%06x", serial & 0xffffff);
        int fd = open(template, O_RDWR | O_CREAT | O_EXCL, 0600);
        if (fd >= 0 || errno != EEXIST)
            return fd;
    }
}

FILE *tmpfile(void)
{
    char path[] = "/tmp/" PLACEHOLDER;
    int fd = mkstemp(path);
    if (fd < 0)
        return NULL;
    unlink(path);
    FILE *file = fdopen(fd, "w+");
    if (!file)
        close(fd);
    return file;
}
