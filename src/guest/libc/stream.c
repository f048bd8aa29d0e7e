// Opening, writing, flushing and closing buffered streams.

#include "stream.h"

#include "call.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int put(char byte, FILE *file);
static int get(FILE *file);
static int flush(FILE *file);
static int close_stream(FILE *file);
static off_t seek(FILE *file, off_t offset, int whence);
static int set_buffering(FILE *file, char *buffer, int mode, size_t size);

#define STREAM(fd_, access, buffering_, buffer_, next_)                                            \
    {                                                                                              \
        .hooks = FDEV_SETUP_EXT(put, get, flush, close_stream, seek, set_buffering, access),       \
        .fd = fd_, .buffering = buffering_, .buffer = buffer_, .next = next_                       \
    }

static char standard_buffers[3][BUFSIZ];
static struct stream standard[3] = {
    STREAM(STDIN_FILENO, __SRD, _IOFBF, standard_buffers[0], &standard[1]),
    STREAM(STDOUT_FILENO, __SWR, BUFFERING_UNDECIDED, standard_buffers[1], &standard[2]),
    STREAM(STDERR_FILENO, __SWR, _IONBF, standard_buffers[2], NULL),
};
static struct stream *open_streams = standard;

FILE *const stdin = (FILE *)&standard[0];
FILE *const stdout = (FILE *)&standard[1];
FILE *const stderr = (FILE *)&standard[2];

struct stream *__stream_of(FILE *file)
{
    return file->put == put ? (struct stream *)file : NULL;
}

static int write_all(FILE *file, const char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t written = write(((struct stream *)file)->fd, bytes, size);
        if (written < 0) {
            file->flags |= __SERR;
            return EOF;
        }
        bytes += written;
        size -= written;
    }
    return 0;
}

// Writes what is buffered, or gives back what was read ahead so that the next reader gets it.
static int flush(FILE *file)
{
    struct stream *stream = (struct stream *)file;
    off_t ahead = stream->read_end - stream->read_position;
    int error = errno;
    if (ahead > 0 && lseek(stream->fd, -ahead, SEEK_CUR) >= 0)
        stream->read_position = stream->read_end;
    errno = error;

    size_t size = stream->unwritten;
    stream->unwritten = 0;
    return write_all(file, stream->buffer, size);
}

int fflush(FILE *file)
{
    if (file)
        return file->flush ? file->flush(file) : 0;
    int result = 0;
    for (struct stream *stream = open_streams; stream; stream = stream->next)
        result |= flush((FILE *)stream);
    return result;
}

// The lowest priority runs last, after destructors and atexit handlers that may still print.
__attribute__((destructor(101))) static void flush_at_exit(void)
{
    fflush(NULL);
}

static int write_bytes(FILE *file, const char *bytes, size_t size)
{
    struct stream *stream = (struct stream *)file;
    if (stream->buffering == BUFFERING_UNDECIDED) {
        int error = errno;
        stream->buffering = isatty(stream->fd) ? _IOLBF : _IOFBF;
        errno = error;
    }
    bool was_reading = stream->read_position < stream->read_end;
    if ((was_reading || size > BUFSIZ - stream->unwritten) && flush(file) < 0)
        return EOF;
    stream->read_position = stream->read_end;
    if (stream->buffering == _IONBF || size >= BUFSIZ)
        return write_all(file, bytes, size);

    memcpy(stream->buffer + stream->unwritten, bytes, size);
    stream->unwritten += size;
    return stream->buffering == _IOLBF && memchr(bytes, '\n', size) ? flush(file) : 0;
}

static int put(char byte, FILE *file)
{
    struct stream *stream = (struct stream *)file;
    bool has_room = stream->unwritten > 0 && stream->unwritten < BUFSIZ;
    if (!has_room || (byte == '\n' && stream->buffering == _IOLBF))
        return write_bytes(file, &byte, 1);
    stream->buffer[stream->unwritten++] = byte;
    return 0;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *file)
{
    if (size == 0 || !(file->flags & __SWR))
        return 0;
    if (__stream_of(file))
        return write_bytes(file, items, size * count) < 0 ? 0 : count;
    size_t done = 0;
    while (done < size * count && file->put(((const char *)items)[done], file) >= 0)
        done++;
    return done / size;
}

int fputs(const char *text, FILE *file)
{
    size_t length = strlen(text);
    return fwrite(text, 1, length, file) == length ? 0 : EOF;
}

// Formats into a buffer first, so that a message on an unbuffered stream is a single write.
int vdprintf(int fd, const char *format, va_list arguments)
{
    char buffer[BUFSIZ];
    struct stream stream = STREAM(fd, __SWR, _IOFBF, buffer, NULL);
    FILE *file = (FILE *)&stream;
    int length = vfprintf(file, format, arguments);
    return flush(file) < 0 || ferror(file) ? EOF : length;
}

int dprintf(int fd, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vdprintf(fd, format, arguments);
    va_end(arguments);
    return length;
}

int fprintf(FILE *file, const char *format, ...)
{
    const struct stream *stream = __stream_of(file);
    bool unbuffered = stream && stream->buffering == _IONBF;
    va_list arguments;
    va_start(arguments, format);
    int length =
        unbuffered ? vdprintf(stream->fd, format, arguments) : vfprintf(file, format, arguments);
    va_end(arguments);
    if (length < 0)
        file->flags |= __SERR;
    return length;
}

bool __stream_fill(struct stream *stream)
{
    if (stream->read_position < stream->read_end)
        return true;
    FILE *file = (FILE *)stream;
    if (flush(file) < 0)
        return false;
    // A prompt without a newline must show before the program waits for its answer.
    if (file == stdin && standard[STDOUT_FILENO].buffering == _IOLBF)
        flush(stdout);
    ssize_t got = read(stream->fd, stream->buffer, stream->buffering == _IONBF ? 1 : BUFSIZ);
    if (got <= 0) {
        file->flags |= got < 0 ? __SERR : __SEOF;
        return false;
    }
    stream->read_position = 0;
    stream->read_end = got;
    return true;
}

static int get(FILE *file)
{
    struct stream *stream = (struct stream *)file;
    if (!__stream_fill(stream))
        return ferror(file) ? _FDEV_ERR : _FDEV_EOF;
    return (unsigned char)stream->buffer[stream->read_position++];
}

static off_t seek(FILE *file, off_t offset, int whence)
{
    return flush(file) < 0 ? -1 : lseek(((struct stream *)file)->fd, offset, whence);
}

// The caller's buffer is not used, as the standard allows.
static int set_buffering(FILE *file, char *buffer, int mode, size_t size)
{
    (void)buffer;
    (void)size;
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF)
        return fail_with(EINVAL);
    ((struct stream *)file)->buffering = mode;
    return flush(file);
}

static int close_stream(FILE *file)
{
    struct stream *stream = (struct stream *)file;
    int result = flush(file);
    result |= close(stream->fd);
    if (file == stdin || file == stdout || file == stderr)
        return result;
    struct stream **link = &open_streams;
    while (*link != stream)
        link = &(*link)->next;
    *link = stream->next;
    free(stream);
    return result;
}

int fileno(FILE *file)
{
    const struct stream *stream = __stream_of(file);
    return stream ? stream->fd : fail_with(EBADF);
}

static int access_for(const char *mode)
{
    if (strchr(mode, '+'))
        return __SRD | __SWR;
    return *mode == 'r' ? __SRD : __SWR;
}

static int open_for(const char *path, const char *mode)
{
    if (!*mode || !strchr("rwa", *mode))
        return fail_with(EINVAL);
    int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    if (*mode != 'r')
        flags |= O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC);
    if (strchr(mode, 'x'))
        flags |= O_EXCL;
    if (strchr(mode, 'e'))
        flags |= O_CLOEXEC;
    return open(path, flags, 0666);
}

FILE *fdopen(int fd, const char *mode)
{
    struct stream *stream = malloc(sizeof *stream + BUFSIZ);
    if (!stream)
        return NULL;
    char *buffer = (char *)(stream + 1);
    *stream =
        (struct stream)STREAM(fd, access_for(mode), BUFFERING_UNDECIDED, buffer, open_streams);
    open_streams = stream;
    return (FILE *)stream;
}

FILE *fopen(const char *path, const char *mode)
{
    int fd = open_for(path, mode);
    if (fd < 0)
        return NULL;
    FILE *file = fdopen(fd, mode);
    if (!file)
        close(fd);
    return file;
}

FILE *freopen(const char *path, const char *mode, FILE *file)
{
    struct stream *stream = __stream_of(file);
    fflush(file);
    int fd = stream ? open_for(path, mode) : fail_with(EBADF);
    if (fd < 0)
        return NULL;
    if (fd != stream->fd) {
        dup2(fd, stream->fd);
        close(fd);
    }
    *stream = (struct stream)STREAM(stream->fd, access_for(mode), BUFFERING_UNDECIDED,
                                    stream->buffer, stream->next);
    return file;
}
