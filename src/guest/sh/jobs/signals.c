// The names of signals, and what to tell the user when one ends a program.
#include "shell.h"

#include <signal.h>
#include <strings.h>

static const struct {
    const char *name;
    const char *description;
} signals[SIGNALS] = {
    [TRAP_EXIT] = {"EXIT", "Exit"},
    [SIGHUP] = {"HUP", "Hangup"},
    [SIGINT] = {"INT", "Interrupt"},
    [SIGQUIT] = {"QUIT", "Quit"},
    [SIGILL] = {"ILL", "Illegal instruction"},
    [SIGTRAP] = {"TRAP", "Trace/breakpoint trap"},
    [SIGABRT] = {"ABRT", "Aborted"},
    [SIGBUS] = {"BUS", "Bus error"},
    [SIGFPE] = {"FPE", "Floating point exception"},
    [SIGKILL] = {"KILL", "Killed"},
    [SIGUSR1] = {"USR1", "User defined signal 1"},
    [SIGSEGV] = {"SEGV", "Segmentation fault"},
    [SIGUSR2] = {"USR2", "User defined signal 2"},
    [SIGPIPE] = {"PIPE", "Broken pipe"},
    [SIGALRM] = {"ALRM", "Alarm clock"},
    [SIGTERM] = {"TERM", "Terminated"},
    [SIGCHLD] = {"CHLD", "Child exited"},
    [SIGCONT] = {"CONT", "Continued"},
    [SIGSTOP] = {"STOP", "Stopped (signal)"},
    [SIGTSTP] = {"TSTP", "Stopped"},
    [SIGTTIN] = {"TTIN", "Stopped (tty input)"},
    [SIGTTOU] = {"TTOU", "Stopped (tty output)"},
    [SIGURG] = {"URG", "Urgent I/O condition"},
    [SIGXCPU] = {"XCPU", "CPU time limit exceeded"},
    [SIGXFSZ] = {"XFSZ", "File size limit exceeded"},
    [SIGVTALRM] = {"VTALRM", "Virtual timer expired"},
    [SIGPROF] = {"PROF", "Profiling timer expired"},
    [SIGWINCH] = {"WINCH", "Window changed"},
    [SIGIO] = {"IO", "I/O possible"},
    [SIGSYS] = {"SYS", "Bad system call"},
};

// Takes a number, or a name in any case with or without SIG. Returns -1 for anything else.
int signal_number(const char *name)
{
    if (is_digit(*name))
        return parse_count(name) < SIGNALS ? parse_count(name) : -1;
    if (strncasecmp(name, "SIG", strlen("SIG")) == 0)
        name += strlen("SIG");
    for (int signal = 0; signal < SIGNALS; signal++) {
        if (signals[signal].name && strcasecmp(name, signals[signal].name) == 0)
            return signal;
    }
    return -1;
}

const char *signal_name(int signal)
{
    return signal < SIGNALS && signals[signal].name ? signals[signal].name : number_string(signal);
}

const char *signal_description(int signal)
{
    return signal < SIGNALS && signals[signal].name ? signals[signal].description
                                                    : "Unknown signal";
}
