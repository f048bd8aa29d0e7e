// Takes the terminal over, and gives it back however the program ends.

#include "terminal.h"

#include <signal.h>
#include <sys/ioctl.h>
#include <termios.h>

#define DEFAULT_ROWS 24
#define DEFAULT_COLUMNS 80

static struct termios original_modes;
static bool is_taken;
static bool on_alternate_screen;

void terminal_restore(void)
{
    static const char main_screen[] = "\033[?1049l";
    if (!is_taken)
        return;
    is_taken = false;
    if (on_alternate_screen)
        write_all(STDOUT_FILENO, main_screen, strlen(main_screen));
    tcsetattr(STDIN_FILENO, TCSADRAIN, &original_modes);
}

// Without SA_RESTART, so that a signal ends the wait for a key or for a pipe.
void catch_signal(int number, void (*handler)(int))
{
    struct sigaction old;
    sigaction(number, NULL, &old);
    if (old.sa_handler != SIG_IGN)
        sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

static void end_on_signal(int number)
{
    terminal_restore();
    signal(number, SIG_DFL);
    raise(number);
}

void terminal_take(int flags)
{
    static bool will_restore;
    if (tcgetattr(STDIN_FILENO, &original_modes) < 0)
        die("standard input is not a terminal");
    struct termios modes = original_modes;
    modes.c_iflag &= ~(IXON | ISTRIP);
    modes.c_lflag &= ~(ICANON | ECHO | IEXTEN | (flags & SIGNAL_KEYS ? 0 : ISIG));
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    if (tcsetattr(STDIN_FILENO, TCSADRAIN, &modes) < 0)
        die_errno("cannot set up the terminal");
    is_taken = true;
    on_alternate_screen = flags & ALTERNATE_SCREEN;
    if (on_alternate_screen)
        put_string("\033[?1049h");
    if (will_restore)
        return;
    will_restore = true;
    atexit(terminal_restore);
    catch_signal(SIGTERM, end_on_signal);
    catch_signal(SIGHUP, end_on_signal);
    catch_signal(SIGINT, end_on_signal);
    catch_signal(SIGQUIT, end_on_signal);
}

void terminal_size(size_t *rows, size_t *columns)
{
    struct winsize window;
    bool is_known =
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_row > 1 && window.ws_col > 1;
    *rows = is_known ? window.ws_row : DEFAULT_ROWS;
    *columns = is_known ? window.ws_col : DEFAULT_COLUMNS;
}
