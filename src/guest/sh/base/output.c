// Output. A built-in's text is gathered and written when it ends, while its redirections still
// hold. Nothing goes through stdio, whose buffers a fork would duplicate.
#include "shell.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum { SHORT_MESSAGE = 256, KEPT_CAPACITY = 16384 };

struct text output = {.on_heap = true};

bool write_all(int fd, const char *bytes, size_t length)
{
    while (length > 0) {
        ssize_t written = write(fd, bytes, length);
        if (written < 0 && errno == EINTR && !interrupt_is_pending())
            continue;
        if (written <= 0)
            return false;
        bytes += written;
        length -= (size_t)written;
    }
    return true;
}

void print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&output, format, arguments);
    va_end(arguments);
}

// Writes to standard error at once. This has to work when memory has run out.
void print_error(const char *format, ...)
{
    char brief[SHORT_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(brief, sizeof brief, format, arguments) + 1;
    va_end(arguments);
    char *whole = size > sizeof brief ? malloc(size) : NULL;
    if (whole) {
        va_start(arguments, format);
        vsnprintf(whole, size, format, arguments);
        va_end(arguments);
    }
    const char *message = whole ? whole : brief;
    write_all(STDERR_FILENO, message, strlen(message));
    free(whole);
}

bool flush_output(void)
{
    bool written = write_all(STDOUT_FILENO, output.data, output.length);
    output.length = 0;
    if (output.capacity > KEPT_CAPACITY) {
        free(output.data);
        output = (struct text){.on_heap = true};
    }
    return written;
}
