// Running another program: the exec family and system().

#include "call.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define SHELL "/bin/sh"

int execve(const char *path, char *const argv[], char *const envp[])
{
    return CALL(SYS_execve, path, argv, envp);
}

int execv(const char *path, char *const argv[])
{
    return execve(path, argv, environ);
}

// POSIX hands a file that the kernel does not recognise to the shell.
static int exec_file_or_script(const char *path, char *const argv[], char *const envp[])
{
    execve(path, argv, envp);
    if (errno != ENOEXEC || !argv[0])
        return -1;
    size_t count = 0;
    while (argv[count])
        count++;
    char *script_argv[count + 2];
    script_argv[0] = SHELL;
    script_argv[1] = (char *)path;
    memcpy(script_argv + 2, argv + 1, count * sizeof argv[0]);
    return execve(SHELL, script_argv, envp);
}

int execvpe(const char *file, char *const argv[], char *const envp[])
{
    if (!*file || strchr(file, '/'))
        return exec_file_or_script(file, argv, envp);

    int error = ENOENT;
    const char *search = getenv("PATH");
    for (const char *folder = search ? search : "/bin";; folder++) {
        size_t length = strcspn(folder, ":");
        char path[PATH_MAX];
        if (length + strlen(file) + 2 > sizeof path)
            return fail_with(ENAMETOOLONG);
        char *end = mempcpy(path, folder, length);
        strcpy(stpcpy(end, length > 0 ? "/" : ""), file);
        exec_file_or_script(path, argv, envp);
        if (errno == EACCES)
            error = EACCES;
        else if (errno != ENOENT && errno != ENOTDIR)
            return -1;
        folder += length;
        if (!*folder)
            return fail_with(error);
    }
}

int execvp(const char *file, char *const argv[])
{
    return execvpe(file, argv, environ);
}

static int exec_list(int (*exec)(const char *, char *const[]), const char *file, const char *first,
                     va_list rest)
{
    va_list counting;
    va_copy(counting, rest);
    size_t count = 1;
    while (va_arg(counting, char *))
        count++;
    va_end(counting);

    char *argv[count + 1];
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        argv[i] = va_arg(rest, char *);
    return exec(file, argv);
}

int execl(const char *path, const char *first, ...)
{
    va_list rest;
    va_start(rest, first);
    int result = exec_list(execv, path, first, rest);
    va_end(rest);
    return result;
}

int execlp(const char *file, const char *first, ...)
{
    va_list rest;
    va_start(rest, first);
    int result = exec_list(execvp, file, first, rest);
    va_end(rest);
    return result;
}

int system(const char *command)
{
    if (!command)
        return access(SHELL, X_OK) == 0;
    pid_t child = fork();
    if (child < 0)
        return -1;
    if (child == 0) {
        execl(SHELL, "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR)
            return -1;
    }
    return status;
}
