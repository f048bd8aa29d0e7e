// A FILE on a descriptor. picolibc formats and parses; it moves bytes through the hooks in `hooks`.
#pragma once

#include <stdbool.h>
#include <stdio.h>

// The buffer holds either bytes read ahead or bytes not yet written, never both.
struct stream {
    struct __file_ext hooks;
    int fd;
    int buffering; // _IOFBF, _IOLBF, _IONBF or BUFFERING_UNDECIDED
    size_t read_position;
    size_t read_end;
    size_t unwritten;
    char *buffer; // BUFSIZ bytes
    struct stream *next;
};

// Whether the descriptor is a terminal is found out at the first write.
#define BUFFERING_UNDECIDED (-1)

// NULL for a FILE of picolibc's own, such as one from fmemopen.
struct stream *__stream_of(FILE *file);

// Makes sure that bytes are waiting to be read. At the end or on an error, marks the FILE instead.
bool __stream_fill(struct stream *stream);
