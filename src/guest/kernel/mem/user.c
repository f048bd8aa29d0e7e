// Reaching a program's memory. The kernel walks the page tables itself, so a wild pointer is an
// error code and never a fault in the kernel.

#include "proc/proc.h"

static long span(struct space *space, uaddr address, size_t size, enum access access, char **bytes)
{
    *bytes = space_resolve(space, address, access);
    if (!*bytes)
        return free_page_count == 0 ? -ENOMEM : -EFAULT;
    return MIN(size, PAGE_SIZE - address % PAGE_SIZE);
}

// Points *bytes at the part of a buffer that lies in its first page, and returns that part's size.
long user_span(uaddr address, size_t size, enum access access, char **bytes)
{
    return span(&current->space, address, size, access, bytes);
}

int space_write(struct space *space, uaddr to, const void *from, size_t size)
{
    for (size_t done = 0; done < size;) {
        char *bytes;
        long part = span(space, to + done, size - done, WRITING, &bytes);
        TRY(part);
        memcpy(bytes, (const char *)from + done, part);
        done += part;
    }
    return 0;
}

int copy_to_user(uaddr to, const void *from, size_t size)
{
    return space_write(&current->space, to, from, size);
}

int copy_from_user(void *to, uaddr from, size_t size)
{
    for (size_t done = 0; done < size;) {
        char *bytes;
        long part = user_span(from + done, size - done, READING, &bytes);
        TRY(part);
        memcpy((char *)to + done, bytes, part);
        done += part;
    }
    return 0;
}

// Like strnlen.
long user_string_length(uaddr string, size_t limit)
{
    for (size_t length = 0; length < limit;) {
        char *bytes;
        long part = user_span(string + length, limit - length, READING, &bytes);
        TRY(part);
        const char *end = memchr(bytes, '\0', part);
        if (end)
            return length + (end - bytes);
        length += part;
    }
    return limit;
}

int copy_path_from_user(char path[PATH_MAX], uaddr from)
{
    long length = user_string_length(from, PATH_MAX);
    TRY(length);
    if (length == 0)
        return -ENOENT;
    return length == PATH_MAX ? -ENAMETOOLONG : copy_from_user(path, from, length + 1);
}
