// Who owns the terminal. Under job control the shell lends it to each foreground job, and puts
// its modes back if the job stops or is killed before it can do so itself.
#include "jobs.h"
#include "shell.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

// A shell whose process group is orphaned cannot be stopped, and must not try for ever.
enum { MOST_STOPS = 100 };

static int terminal = -1;
static pid_t first_owner;
static struct termios shell_modes;

// SIGTTOU is blocked because the shell is in the background when it takes the terminal back.
static void set_owner(pid_t group)
{
    sigset_t stop;
    sigset_t old;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTTOU);
    sigprocmask(SIG_BLOCK, &stop, &old);
    tcsetpgrp(terminal, group);
    sigprocmask(SIG_SETMASK, &old, NULL);
}

static void claim_terminal(void)
{
    int fd = isatty(STDERR_FILENO) ? dup(STDERR_FILENO) : open("/dev/tty", O_RDWR);
    terminal = fd < 0 ? -1 : move_aside(fd);
    // An interactive shell that was started in the background waits to be brought forward.
    for (int stops = 0; is_interactive() && stops < MOST_STOPS; stops++) {
        pid_t owner = tcgetpgrp(terminal);
        if (owner <= 0 || owner == getpgrp())
            break;
        kill(0, SIGTTIN);
    }
    first_owner = getpgrp();
    if (tcgetpgrp(terminal) != first_owner) {
        forget_terminal();
        return;
    }
    setpgid(0, 0);
    set_owner(getpid());
}

void forget_terminal(void)
{
    if (terminal >= 0)
        close(terminal);
    terminal = -1;
}

// Gives the terminal back to whoever had it before this shell.
void release_terminal(void)
{
    if (terminal < 0)
        return;
    set_owner(first_owner);
    setpgid(0, first_owner);
    forget_terminal();
}

// Without a terminal, job control still gives each job a process group.
void set_job_control(bool on)
{
    options[OPTION_MONITOR] = on;
    if (!on)
        release_terminal();
    else if (terminal < 0)
        claim_terminal();
    update_shell_signals();
}

void save_terminal_modes(void)
{
    if (terminal >= 0)
        tcgetattr(terminal, &shell_modes);
}

void give_terminal(const struct job *job)
{
    if (terminal < 0)
        return;
    if (job->has_modes)
        tcsetattr(terminal, TCSADRAIN, &job->modes);
    set_owner(job->processes[0].pid);
}

// A job that exits by itself keeps its changes to the modes: that is how stty works.
void take_terminal(struct job *job, bool restore_modes)
{
    if (terminal < 0)
        return;
    set_owner(getpgrp());
    if (restore_modes) {
        job->has_modes = tcgetattr(terminal, &job->modes) == 0;
        tcsetattr(terminal, TCSADRAIN, &shell_modes);
    }
}
