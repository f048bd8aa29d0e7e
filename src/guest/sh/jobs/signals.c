// The names of signals.
#include "shell.h"

#include <signal.h>
#include <strings.h>

static const char *const names[SIGNALS] = {
    [TRAP_EXIT] = "EXIT", [SIGHUP] = "HUP",       [SIGINT] = "INT",   [SIGQUIT] = "QUIT",
    [SIGILL] = "ILL",     [SIGTRAP] = "TRAP",     [SIGABRT] = "ABRT", [SIGBUS] = "BUS",
    [SIGFPE] = "FPE",     [SIGKILL] = "KILL",     [SIGUSR1] = "USR1", [SIGSEGV] = "SEGV",
    [SIGUSR2] = "USR2",   [SIGPIPE] = "PIPE",     [SIGALRM] = "ALRM", [SIGTERM] = "TERM",
    [SIGCHLD] = "CHLD",   [SIGCONT] = "CONT",     [SIGSTOP] = "STOP", [SIGTSTP] = "TSTP",
    [SIGTTIN] = "TTIN",   [SIGTTOU] = "TTOU",     [SIGURG] = "URG",   [SIGXCPU] = "XCPU",
    [SIGXFSZ] = "XFSZ",   [SIGVTALRM] = "VTALRM", [SIGPROF] = "PROF", [SIGWINCH] = "WINCH",
    [SIGIO] = "IO",       [SIGSYS] = "SYS",
};

// Takes a number, or a name in any case with or without SIG. Returns -1 for anything else.
int signal_number(const char *name)
{
    if (is_digit(*name))
        return parse_count(name) < SIGNALS ? parse_count(name) : -1;
    if (strncasecmp(name, "SIG", strlen("SIG")) == 0)
        name += strlen("SIG");
    for (int signal = 0; signal < SIGNALS; signal++) {
        if (names[signal] && strcasecmp(name, names[signal]) == 0)
            return signal;
    }
    return -1;
}

const char *signal_name(int signal)
{
    return signal < SIGNALS && names[signal] ? names[signal] : number_string(signal);
}
