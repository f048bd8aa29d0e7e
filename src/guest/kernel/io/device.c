// Device files: which driver a number means, and the three that need no hardware.

#include "io/io.h"
#include "io/tty.h"
#include "proc/proc.h"

static long read_nothing(struct file *file, uaddr buffer, size_t size)
{
    (void)file, (void)buffer, (void)size;
    return 0;
}

static long read_zeroes(struct file *file, uaddr buffer, size_t size)
{
    (void)file;
    for (size_t done = 0; done < size;) {
        char *bytes;
        long part = user_span(buffer + done, size - done, WRITING, &bytes);
        if (part < 0)
            return done > 0 ? (long)done : part;
        memset(bytes, 0, part);
        done += part;
    }
    return size;
}

static long discard(struct file *file, uaddr buffer, size_t size)
{
    (void)file, (void)buffer;
    return size;
}

static long refuse(struct file *file, uaddr buffer, size_t size)
{
    (void)file, (void)buffer, (void)size;
    return -ENOSPC;
}

static const struct file_kind null_kind = {read_nothing, discard, .can_seek = true};
static const struct file_kind zero_kind = {read_zeroes, discard, .can_seek = true};
static const struct file_kind full_kind = {read_zeroes, refuse, .can_seek = true};

int device_kind(dev_t device, const struct file_kind **kind)
{
    switch (device) {
    case DEVICE_NULL:
        *kind = &null_kind;
        return 0;
    case DEVICE_ZERO:
        *kind = &zero_kind;
        return 0;
    case DEVICE_FULL:
        *kind = &full_kind;
        return 0;
    case DEVICE_CONSOLE:
        *kind = &tty_kind;
        return 0;
    case DEVICE_TTY:
        *kind = &tty_kind;
        return current->session == tty.session ? 0 : -ENXIO;
    default:
        return -ENXIO;
    }
}
