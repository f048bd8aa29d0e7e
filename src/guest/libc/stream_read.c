// Reading blocks and lines a buffer at a time, where picolibc would take a byte at a time.

#include "stream.h"

#include <stdlib.h>
#include <string.h>

#define NO_DELIMITER (-1)
#define FIRST_LINE_CAPACITY 120

// Reads up to `limit` bytes, stopping after the delimiter. Returns 0 at the end or on an error.
static size_t read_some(FILE *file, char *into, size_t limit, int delimiter)
{
    struct stream *stream = __stream_of(file);
    if (!stream || file->unget || !(file->flags & __SRD)) {
        int byte = fgetc(file);
        if (byte != EOF)
            *into = byte;
        return byte != EOF;
    }
    if (!__stream_fill(stream))
        return 0;
    const char *start = stream->buffer + stream->read_position;
    size_t size = stream->read_end - stream->read_position;
    if (size > limit)
        size = limit;
    const char *found = delimiter == NO_DELIMITER ? NULL : memchr(start, delimiter, size);
    if (found)
        size = found - start + 1;
    memcpy(into, start, size);
    stream->read_position += size;
    return size;
}

size_t fread(void *items, size_t size, size_t count, FILE *file)
{
    size_t done = 0;
    while (done < size * count) {
        size_t got = read_some(file, (char *)items + done, size * count - done, NO_DELIMITER);
        if (got == 0)
            break;
        done += got;
    }
    return size ? done / size : 0;
}

char *fgets(char *line, int capacity, FILE *file)
{
    int length = 0;
    while (length < capacity - 1 && (length == 0 || line[length - 1] != '\n')) {
        size_t got = read_some(file, line + length, capacity - 1 - length, '\n');
        if (got == 0)
            break;
        length += got;
    }
    if (length == 0 && capacity != 1)
        return NULL;
    line[length] = '\0';
    return line;
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *file)
{
    if (!*line)
        *capacity = 0;
    size_t length = 0;
    size_t got;
    do {
        if (length + 2 > *capacity) {
            size_t larger = *capacity * 2 + FIRST_LINE_CAPACITY;
            char *moved = realloc(*line, larger);
            if (!moved) {
                file->flags |= __SERR;
                return -1;
            }
            *line = moved;
            *capacity = larger;
        }
        got = read_some(file, *line + length, *capacity - length - 1, (unsigned char)delimiter);
        length += got;
    } while (got > 0 && (*line)[length - 1] != (char)delimiter);
    (*line)[length] = '\0';
    return length > 0 ? (ssize_t)length : -1;
}

ssize_t getline(char **line, size_t *capacity, FILE *file)
{
    return getdelim(line, capacity, '\n', file);
}
