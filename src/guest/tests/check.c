// Runs the system-call tests: all of them, or the one that is named.

#include "check.h"

#include <time.h>

#define MAX_BODIES 256
#define CORE_DUMPED 0x80

static struct {
    const char *name;
    test_body *body;
    bool is_test;
} bodies[MAX_BODIES];
static size_t body_count;

char *self;
char **arguments;
volatile sig_atomic_t caught_count;

void register_body(const char *name, test_body *body, bool is_test)
{
    if (body_count == MAX_BODIES)
        abort();
    bodies[body_count].name = name;
    bodies[body_count].body = body;
    bodies[body_count++].is_test = is_test;
}

void check_equal(long actual, long expected, const char *code, int line)
{
    if (actual == expected)
        return;
    fprintf(stderr, "line %d: %s is %ld, not %ld\n", line, code, actual, expected);
    _exit(EXIT_FAILURE);
}

void check_fails(long result, int error, const char *code, int line)
{
    int actual = result == -1 ? errno : 0;
    if (actual == error)
        return;
    fprintf(stderr, "line %d: %s gave \"%s\", not \"%s\"\n", line, code, strerror(actual),
            strerror(error));
    _exit(EXIT_FAILURE);
}

void put_file(const char *path, const char *text, mode_t mode)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
    OK(fd);
    EQUAL(write(fd, text, strlen(text)), strlen(text));
    OK(close(fd));
}

const char *contents_of(const char *path)
{
    static char text[1024];
    int fd = open(path, O_RDONLY);
    OK(fd);
    ssize_t length = read(fd, text, sizeof text - 1);
    OK(length);
    text[length] = '\0';
    OK(close(fd));
    return text;
}

struct stat status_of(const char *path)
{
    struct stat status;
    OK(lstat(path, &status));
    return status;
}

long milliseconds(void)
{
    struct timespec now;
    OK(clock_gettime(CLOCK_MONOTONIC, &now));
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

pid_t spawn(test_body *body)
{
    pid_t child = fork();
    OK(child);
    if (child == 0) {
        body();
        exit(EXIT_SUCCESS);
    }
    return child;
}

int wait_for(pid_t child)
{
    int status;
    EQUAL(waitpid(child, &status, 0), child);
    return status & ~CORE_DUMPED;
}

static void count_signal(int number)
{
    (void)number;
    caught_count++;
}

void catch_signal(int number, int flags)
{
    struct sigaction action = {.sa_handler = count_signal, .sa_flags = flags};
    OK(sigaction(number, &action, NULL));
}

void sleep_for_ever(void)
{
    for (;;)
        pause();
}

static bool passes(const char *name, test_body *body)
{
    OK(mkdir(name, 0755));
    OK(chdir(name));
    // Whoever started this program may have been ignoring some.
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    int status = wait_for(spawn(body));
    OK(chdir(".."));
    if (status != 0)
        fprintf(stderr, "FAILED: %s (status 0x%x)\n", name, status);
    else
        dprintf(STDOUT_FILENO, "ok %s\n", name);
    return status == 0;
}

int main(int argc, char **argv)
{
    self = argv[0];
    arguments = argv;
    umask(022);
    int passed = 0;
    int failed = 0;
    for (size_t i = 0; i < body_count; i++) {
        if (argc > 1 ? strcmp(argv[1], bodies[i].name) != 0 : !bodies[i].is_test)
            continue;
        if (!bodies[i].is_test) {
            bodies[i].body();
            return EXIT_SUCCESS;
        }
        if (passes(bodies[i].name, bodies[i].body))
            passed++;
        else
            failed++;
    }
    printf("%d passed, %d failed\n", passed, failed);
    return passed > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
