// Redirections. They are made in the shell itself, even for a program, and undone afterwards from
// copies kept above the descriptors that commands can name.
#include "jobs.h"
#include "shell.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, PIPE_ALWAYS_HOLDS = 4096 };

static struct saved_fds *innermost;

void move_fd(int from, int to)
{
    if (from == to)
        return;
    dup2(from, to);
    close(from);
}

// Moves a descriptor to where no redirection and no program can reach it.
int move_aside(int fd)
{
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, USER_FDS);
    int error = errno;
    close(fd);
    errno = error;
    return moved;
}

// Neither end is a standard descriptor, even if some of those are closed.
bool open_pipe(int ends[2])
{
    if (pipe(ends) < 0)
        return false;
    for (int i = 0; i < 2; i++) {
        if (ends[i] <= STDERR_FILENO) {
            int moved = fcntl(ends[i], F_DUPFD, STDERR_FILENO + 1);
            close(ends[i]);
            ends[i] = moved;
        }
    }
    return true;
}

static void drop_copies(struct saved_fds *saved, bool restore)
{
    for (int fd = 0; saved->changed; fd++, saved->changed >>= 1) {
        if (!(saved->changed & 1))
            continue;
        if (!restore)
            close(saved->copy[fd]);
        else if (saved->copy[fd] >= 0)
            move_fd(saved->copy[fd], fd);
        else
            close(fd);
    }
}

static void end_redirects(void *ended)
{
    struct saved_fds *saved = ended;
    drop_copies(saved, true);
    innermost = saved->outer;
}

void begin_redirects(struct saved_fds *saved)
{
    saved->outer = innermost;
    saved->changed = 0;
    innermost = saved;
    defer(&saved->cleanup, end_redirects, saved);
}

// Makes the running command's redirections permanent, for exec.
void keep_redirects(void)
{
    drop_copies(innermost, false);
}

// In a subshell the copies would only hold pipes open.
void forget_saved_fds(void)
{
    for (; innermost; innermost = innermost->outer)
        drop_copies(innermost, false);
}

// Standard error as it was before the running command's redirections.
int original_stderr(void)
{
    return innermost->changed & 1u << STDERR_FILENO ? innermost->copy[STDERR_FILENO]
                                                    : STDERR_FILENO;
}

static void save(int fd)
{
    if (innermost->changed & 1u << fd)
        return;
    innermost->copy[fd] = fcntl(fd, F_DUPFD_CLOEXEC, USER_FDS);
    if (innermost->copy[fd] < 0 && errno != EBADF)
        fail("cannot redirect %d: %s", fd, strerror(errno));
    innermost->changed |= 1u << fd;
}

// Writes from a process of its own, which nothing waits for. Returns false if there can be none.
static bool start_writer(const int ends[2], const char *text)
{
    reap_all(); // earlier writers would otherwise fill the process table
    may_have_children = true;
    pid_t writer = fork();
    if (writer != 0)
        return writer > 0;
    forget_saved_fds();
    for (int fd = 0; fd < USER_FDS; fd++) {
        if (fd != ends[1])
            close(fd);
    }
    close(ends[0]);
    _exit(!write_all(ends[1], text, strlen(text)));
}

static int open_document(const char *text)
{
    int ends[2];
    if (!open_pipe(ends))
        fail("cannot make a pipe: %s", strerror(errno));
    size_t length = strlen(text);
    bool written =
        length <= PIPE_ALWAYS_HOLDS ? write_all(ends[1], text, length) : start_writer(ends, text);
    int error = errno;
    close(ends[1]);
    if (written)
        return ends[0];
    close(ends[0]);
    fail("cannot write a here-document: %s", strerror(error));
}

static int open_flags(enum redirect_kind kind, const char *path)
{
    if (kind == REDIRECT_READ)
        return O_RDONLY;
    if (kind == REDIRECT_BOTH)
        return O_RDWR | O_CREAT;
    if (kind == REDIRECT_APPEND)
        return O_WRONLY | O_CREAT | O_APPEND;
    if (kind == REDIRECT_CLOBBER || !options[OPTION_NOCLOBBER])
        return O_WRONLY | O_CREAT | O_TRUNC;
    struct stat status;
    bool is_device = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    return is_device ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL;
}

static int open_file(enum redirect_kind kind, const char *path)
{
    int fd;
    while ((fd = open(path, open_flags(kind, path), NEW_FILE_MODE)) < 0 && errno == EINTR)
        check_interrupt();
    if (fd < 0)
        warn("%s: %s", path, strerror(errno));
    return fd;
}

static bool copy_fd(const char *target, int fd)
{
    if (equal(target, "-")) {
        close(fd);
        return true;
    }
    if (!is_digit(target[0]) || target[1])
        fail("%s: not a descriptor from 0 to 9", target);
    if (target[0] - '0' == fd || dup2(target[0] - '0', fd) >= 0)
        return true;
    warn("%s: %s", target, strerror(errno));
    return false;
}

static bool apply(const struct redirect *redirect)
{
    bool is_document = redirect->kind >= REDIRECT_HERE;
    const char *target = expand_string(is_document ? redirect->document : redirect->target->parts);
    save(redirect->fd);
    if (redirect->kind == REDIRECT_COPY_READ || redirect->kind == REDIRECT_COPY_WRITE)
        return copy_fd(target, redirect->fd);
    int fd = is_document ? open_document(target) : open_file(redirect->kind, target);
    if (fd >= 0)
        move_fd(fd, redirect->fd);
    return fd >= 0;
}

// Makes redirections that last until the innermost begin_redirects() is undone.
// Returns false, having said why, at the first that cannot be made.
bool apply_redirects(const struct redirect *redirect)
{
    while (redirect && apply(redirect))
        redirect = redirect->next;
    return !redirect;
}
