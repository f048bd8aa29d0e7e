// Pipes and FIFOs: a ring of pages that are allocated as it fills. Both ends sleep on the pipe.

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define PIPE_PAGES 16
#define CAPACITY (PIPE_PAGES * PAGE_SIZE)

struct end {
    unsigned open;
    unsigned ever_opened;
};

struct pipe {
    char *pages[PIPE_PAGES];
    size_t start;
    size_t length;
    struct end reading;
    struct end writing;
};

static struct pool pipe_pool = {.object_size = sizeof(struct pipe)};

static void count_ends(const struct file *file, int change)
{
    struct pipe *pipe = file->pipe;
    if (file_is_readable(file)) {
        pipe->reading.open += change;
        pipe->reading.ever_opened += change > 0;
    }
    if (file_is_writable(file)) {
        pipe->writing.open += change;
        pipe->writing.ever_opened += change > 0;
    }
    wake(pipe);
}

// Opens an end of *pipe, first making the pipe if there is none.
static int attach(struct pipe **pipe, int flags, struct inode *inode, struct file **file)
{
    *file = file_create(&pipe_kind, flags, inode);
    if (!*file)
        return -ENOMEM;
    if (!*pipe)
        *pipe = pool_take(&pipe_pool);
    if (!*pipe) {
        file_release(*file);
        return -ENOMEM;
    }
    (*file)->pipe = *pipe;
    count_ends(*file, 1);
    return 0;
}

void pipe_detach(const struct file *file)
{
    struct pipe *pipe = file->pipe;
    count_ends(file, -1);
    if (pipe->reading.open > 0 || pipe->writing.open > 0)
        return;
    for (size_t i = 0; i < PIPE_PAGES; i++)
        page_release(pipe->pages[i]);
    pool_release(&pipe_pool, pipe);
    if (file->inode)
        file->inode->fifo = NULL;
}

long sys_pipe2(uaddr user_fds, int flags)
{
    if (flags & ~(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    int fds[2];
    TRY(fds[0] = descriptor_find_free(0));
    TRY(fds[1] = descriptor_find_free(fds[0] + 1));
    TRY(copy_to_user(user_fds, fds, sizeof fds));

    struct pipe *pipe = NULL;
    struct file *reader;
    struct file *writer;
    TRY(attach(&pipe, flags | O_RDONLY, NULL, &reader));
    if (attach(&pipe, flags | O_WRONLY, NULL, &writer) < 0) {
        file_release(reader);
        return -ENOMEM;
    }
    descriptor_install(fds[0], reader, flags);
    descriptor_install(fds[1], writer, flags);
    return 0;
}

static const struct end *other_end(const struct file *file)
{
    return file_is_readable(file) ? &file->pipe->writing : &file->pipe->reading;
}

// Waits for the other end to be opened, even if it has been closed again by the time this runs.
int fifo_finish_opening(struct file **file)
{
    *file = current->call.opening;
    if (other_end(*file)->ever_opened == (*file)->partners_seen)
        return block_on((*file)->pipe);
    current->call.opening = NULL;
    return 0;
}

int fifo_open(struct inode *inode, int flags, struct file **file)
{
    bool has_reader = inode->fifo && inode->fifo->reading.open > 0;
    if ((flags & O_ACCMODE) == O_WRONLY && (flags & O_NONBLOCK) && !has_reader)
        return -ENXIO;
    TRY(attach(&inode->fifo, flags, inode, file));
    if (other_end(*file)->open > 0 || (flags & O_NONBLOCK))
        return 0;
    (*file)->partners_seen = other_end(*file)->ever_opened;
    current->call.opening = *file;
    return fifo_finish_opening(file);
}

static long pipe_read(struct file *file, uaddr buffer, size_t size)
{
    struct pipe *pipe = file->pipe;
    if (pipe->length == 0)
        return pipe->writing.open > 0 ? file_block_on(file, pipe) : 0;

    wake(pipe);
    size_t done = 0;
    while (done < size && pipe->length > 0) {
        size_t within = pipe->start % PAGE_SIZE;
        size_t part = MIN(MIN(size - done, pipe->length), PAGE_SIZE - within);
        int result =
            copy_to_user(buffer + done, pipe->pages[pipe->start / PAGE_SIZE] + within, part);
        if (result < 0)
            return done > 0 ? (long)done : result;
        pipe->length -= part;
        // Starting over when empty keeps a quiet pipe to one page.
        pipe->start = pipe->length > 0 ? (pipe->start + part) % CAPACITY : 0;
        done += part;
    }
    return done;
}

// Adds as much as fits in the ring's current page.
static long append(struct pipe *pipe, uaddr buffer, size_t size)
{
    size_t end = (pipe->start + pipe->length) % CAPACITY;
    char **page = &pipe->pages[end / PAGE_SIZE];
    if (!*page && memory_can_spare(0))
        *page = page_take();
    if (!*page)
        return -ENOMEM;
    size = MIN(MIN(size, CAPACITY - pipe->length), PAGE_SIZE - end % PAGE_SIZE);
    TRY(copy_from_user(*page + end % PAGE_SIZE, buffer, size));
    pipe->length += size;
    return size;
}

// Up to PIPE_BUF bytes go in whole or not at all, so writers' lines never mix.
static long pipe_write(struct file *file, uaddr buffer, size_t size)
{
    struct pipe *pipe = file->pipe;
    size_t *done = &current->call.progress;
    if (pipe->reading.open == 0) {
        signal_send(current, SIGPIPE);
        return *done > 0 ? (long)*done : -EPIPE;
    }
    if (CAPACITY - pipe->length < (size <= PIPE_BUF ? size : 1))
        return file_block_on(file, pipe);

    wake(pipe);
    while (*done < size && pipe->length < CAPACITY) {
        long part = append(pipe, buffer + *done, size - *done);
        if (part < 0)
            return *done > 0 ? (long)*done : part;
        *done += part;
    }
    return *done == size || (file->flags & O_NONBLOCK) ? (long)*done : block_on(pipe);
}

static int pipe_poll(const struct file *file)
{
    const struct pipe *pipe = file->pipe;
    int events = 0;
    if (file_is_readable(file) && pipe->length > 0)
        events |= POLLIN;
    if (file_is_readable(file) && pipe->writing.open == 0 && pipe->writing.ever_opened > 0)
        events |= POLLHUP;
    if (file_is_writable(file) && CAPACITY - pipe->length >= PIPE_BUF)
        events |= POLLOUT;
    if (file_is_writable(file) && pipe->reading.open == 0)
        events |= POLLERR;
    return events;
}

const struct file_kind pipe_kind = {pipe_read, pipe_write, pipe_poll, .can_seek = false};
