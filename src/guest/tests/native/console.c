// The console, as far as it can be tried without typing. golden/console has the rest.

#include "check.h"

#include <sys/ioctl.h>
#include <termios.h>

static char byte;

TEST(both_console_devices_are_the_terminal)
{
    struct winsize size;
    CHECK(isatty(STDIN_FILENO) && isatty(open("/dev/console", O_RDWR)));
    OK(ioctl(open("/dev/tty", O_RDWR), TIOCGWINSZ, &size));
    CHECK(size.ws_row == 24 && size.ws_col == 80);
    EQUAL(tcgetpgrp(STDIN_FILENO), getpgrp());
    FAILS(tcsetpgrp(STDIN_FILENO, 1), EPERM);
}

TEST(reads_that_need_not_wait_for_a_key)
{
    struct termios saved;
    EQUAL(read(STDIN_FILENO, &byte, 0), 0);
    FAILS(read(open("/dev/tty", O_RDONLY | O_NONBLOCK), &byte, 1), EAGAIN);

    OK(tcgetattr(STDIN_FILENO, &saved));
    struct termios raw = saved;
    cfmakeraw(&raw);
    raw.c_cc[VMIN] = 0;
    OK(tcsetattr(STDIN_FILENO, TCSANOW, &raw));
    EQUAL(read(STDIN_FILENO, &byte, 1), 0);
    raw.c_cc[VTIME] = 1;
    OK(tcsetattr(STDIN_FILENO, TCSAFLUSH, &raw));
    long start = milliseconds();
    EQUAL(read(STDIN_FILENO, &byte, 1), 0);
    CHECK(milliseconds() - start >= 100);
    OK(tcsetattr(STDIN_FILENO, TCSANOW, &saved));
}

TEST(a_new_window_size_is_signalled)
{
    catch_signal(SIGWINCH, 0);
    OK(ioctl(STDIN_FILENO, TIOCSWINSZ, &(struct winsize){.ws_row = 25, .ws_col = 80}));
    OK(ioctl(STDIN_FILENO, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80}));
    EQUAL(caught_count, 2);
}

static void read_in_the_background(void)
{
    OK(setpgid(0, 0));
    read(STDIN_FILENO, &byte, 1);
}

static void take_the_terminal(void)
{
    OK(setpgid(0, 0));
    tcsetpgrp(STDIN_FILENO, getpid());
}

static int stop_signal_of(test_body *body)
{
    int status;
    pid_t child = spawn(body);
    EQUAL(waitpid(child, &status, WUNTRACED), child);
    OK(kill(child, SIGKILL));
    wait_for(child);
    return WIFSTOPPED(status) ? WSTOPSIG(status) : 0;
}

TEST(a_background_group_may_not_use_the_terminal)
{
    EQUAL(stop_signal_of(read_in_the_background), SIGTTIN);
    EQUAL(stop_signal_of(take_the_terminal), SIGTTOU);
    OK(setpgid(0, 0));
    signal(SIGTTIN, SIG_IGN);
    FAILS(read(STDIN_FILENO, &byte, 1), EIO);
}
