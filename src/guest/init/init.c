// Process 1. Runs a login shell on the console and collects orphans. When the shell ends, so does
// init, with the shell's status; the kernel then syncs the disk and halts with that code.

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define SHELL "/bin/sh"
#define STATUS_CANNOT_RUN 127
#define STATUS_SIGNALLED 128

static int complain(const char *what)
{
    const char *parts[] = {"init: ", what, ": ", strerror(errno), "\n"};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
        write(STDERR_FILENO, parts[i], strlen(parts[i]));
    return STATUS_CANNOT_RUN;
}

static int run_shell(void)
{
    char *argv[] = {"-sh", NULL};
    char *envp[] = {"HOME=/root", "PATH=/bin", "TERM=xterm", NULL};
    setsid();
    ioctl(STDIN_FILENO, TIOCSCTTY, 0);
    execve(SHELL, argv, envp);
    return complain(SHELL);
}

int main(void)
{
    pid_t shell = fork();
    if (shell < 0)
        return complain("fork");
    if (shell == 0)
        return run_shell();

    int status = 0;
    while (wait(&status) != shell)
        continue;
    return WIFSIGNALED(status) ? STATUS_SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
}
