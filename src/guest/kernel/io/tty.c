// The console as a file: reading, writing, its modes, and which process group may use it.

#include "io/tty.h"

#include "dev/dev.h"
#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define TICKS_PER_VTIME (TICKS_PER_SECOND / 10)

// A background job that wants the terminal is stopped, and tries again when it is continued.
static long require_foreground(int signal_number)
{
    if (current->session != tty.session || current->group == tty.foreground)
        return 0;
    if (signal_is_refused(signal_number))
        return signal_number == SIGTTIN ? -EIO : 0;
    if (group_is_orphaned(current->group))
        return -EIO;
    signal_group(current->group, signal_number);
    return block_on(&tty);
}

// Returns 0 when the read can go ahead, perhaps with nothing to read.
static long await_input(const struct file *file, size_t size)
{
    size_t minimum = tty_is_cooked() ? 1 : MIN(size, tty.modes.c_cc[VMIN]);
    uint64_t timeout = tty_is_cooked() ? 0 : tty.modes.c_cc[VTIME] * TICKS_PER_VTIME;
    tty_refill(MAX(minimum, 1));
    size_t available = tty.ready - tty.read;
    if (available >= MAX(minimum, 1) || (minimum == 0 && timeout == 0))
        return 0;
    if (file->flags & O_NONBLOCK)
        return available > 0 ? 0 : -EAGAIN;
    if (timeout > 0 && (minimum == 0 || available > 0))
        return block_until(&tty, timeout);
    return block_on(&tty);
}

static long tty_read(struct file *file, uaddr buffer, size_t size)
{
    // Even if a job keeps the system from going idle, waiting for a key is a time to commit.
    if (tty.ready == tty.read)
        journal_write_back();
    TRY(require_foreground(SIGTTIN));
    TRY(await_input(file, size));

    char bytes[MAX_INPUT];
    size_t length = 0;
    size_t next = tty.read;
    while (next != tty.ready) {
        const struct key *key = tty_key(next);
        bool is_data = !(key->is_end_of_file && tty_is_cooked());
        if (is_data && length == MIN(size, sizeof bytes))
            break;
        if (is_data)
            bytes[length++] = key->byte;
        next++;
        if (key->ends_line && tty_is_cooked())
            break;
    }
    TRY(copy_to_user(buffer, bytes, length));
    if (next != tty.read)
        tty.last_read_was_pasted = tty_key(next - 1)->is_pasted;
    tty.read = next;
    uart_resume();
    return length;
}

static long tty_write(struct file *file, uaddr buffer, size_t size)
{
    (void)file;
    if (tty.modes.c_lflag & TOSTOP)
        TRY(require_foreground(SIGTTOU));
    // An unfinished line may be a prompt, and whoever sees one may cut the power.
    char last;
    if (copy_from_user(&last, buffer + size - 1, 1) == 0 && last != '\n')
        journal_write_back();
    for (size_t done = 0; done < size;) {
        char *bytes;
        long part = user_span(buffer + done, size - done, READING, &bytes);
        if (part < 0)
            return done > 0 ? (long)done : part;
        for (long i = 0; i < part; i++)
            tty_output(bytes[i]);
        done += part;
    }
    return size;
}

static int tty_poll(const struct file *file)
{
    (void)file;
    tty_refill(1);
    return tty.ready != tty.read ? POLLIN | POLLOUT : POLLOUT;
}

const struct file_kind tty_kind = {tty_read, tty_write, tty_poll, .can_seek = false};

static long flush(int queue)
{
    if (queue != TCIFLUSH && queue != TCOFLUSH && queue != TCIOFLUSH)
        return -EINVAL;
    TRY(require_foreground(SIGTTOU));
    if (queue != TCOFLUSH)
        tty_discard_input();
    uart_resume();
    return 0;
}

// Keys typed ahead survive a change of mode, in either direction.
static long set_modes(uaddr user_modes, bool discards_input)
{
    struct termios modes;
    TRY(require_foreground(SIGTTOU));
    TRY(copy_from_user(&modes, user_modes, sizeof modes));
    if (!tty_is_cooked() && (modes.c_lflag & ICANON))
        paste_drop_brackets();
    tty.modes = modes;
    if (!tty_is_cooked())
        tty.ready = tty.typed;
    wake(&tty);
    uart_resume();
    return discards_input ? flush(TCIFLUSH) : 0;
}

static long set_size(uaddr user_size)
{
    struct winsize size;
    TRY(copy_from_user(&size, user_size, sizeof size));
    if (memcmp(&size, &tty.size, sizeof size) != 0)
        signal_group(tty.foreground, SIGWINCH);
    tty.size = size;
    return 0;
}

static long set_foreground(uaddr user_group)
{
    pid_t group;
    TRY(require_foreground(SIGTTOU));
    TRY(copy_from_user(&group, user_group, sizeof group));
    if (!group_exists(group, tty.session))
        return group < 0 ? -EINVAL : -EPERM;
    tty.foreground = group;
    return 0;
}

static long become_controlling_terminal(void)
{
    if (current->pid != current->session || (tty.session != 0 && tty.session != current->session))
        return -EPERM;
    tty.session = current->session;
    tty.foreground = current->group;
    return 0;
}

void tty_end_session(pid_t session)
{
    if (session != tty.session)
        return;
    signal_group(tty.foreground, SIGHUP);
    tty.session = 0;
    tty.foreground = 0;
}

static long answer(uaddr user_int, int value)
{
    return copy_to_user(user_int, &value, sizeof value);
}

long sys_ioctl(int fd, unsigned request, uaddr argument)
{
    struct file *file;
    TRY(descriptor_get(fd, &file));
    if (file->kind != &tty_kind)
        return -ENOTTY;
    bool is_controlling = current->session == tty.session;
    switch (request) {
    case TCGETS:
        return copy_to_user(argument, &tty.modes, sizeof tty.modes);
    case TCSETS:
    case TCSETSW:
    case TCSETSF:
        return set_modes(argument, request == TCSETSF);
    case TCFLSH:
        return flush(argument);
    case TIOCSCTTY:
        return become_controlling_terminal();
    case TIOCGPGRP:
        return is_controlling ? copy_to_user(argument, &tty.foreground, sizeof(pid_t)) : -ENOTTY;
    case TIOCSPGRP:
        return is_controlling ? set_foreground(argument) : -ENOTTY;
    case TIOCGWINSZ:
        return copy_to_user(argument, &tty.size, sizeof tty.size);
    case TIOCSWINSZ:
        return set_size(argument);
    case FIONREAD:
        tty_refill(1);
        return answer(argument, tty.ready - tty.read);
    case TIOCPASTED:
        return answer(argument, tty.last_read_was_pasted);
    default:
        return -ENOTTY;
    }
}
