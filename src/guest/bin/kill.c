// kill: sends signals. The shell has its own, which also knows about jobs.

#include "utils.h"

#include <signal.h>
#include <strings.h>

#define SIGNAL_COUNT 32
#define KILLED_BY_SIGNAL 128 // a shell's status is this plus the signal

static int parse_signal(const char *text)
{
    long long number;
    if (parse_number(text, &number) && number >= 0 && number < SIGNAL_COUNT)
        return number;
    const char *name = strncasecmp(text, "SIG", 3) == 0 ? text + 3 : text;
    for (int signal = 1; signal < SIGNAL_COUNT; signal++) {
        if (strcasecmp(name, sigabbrev_np(signal)) == 0)
            return signal;
    }
    die("%s: invalid signal", quote(text));
}

static void list_signals(void)
{
    for (int signal = 1; operand_count == 0 && signal < SIGNAL_COUNT; signal++)
        print("%s\n", sigabbrev_np(signal));
    for (char **text = operands; *text; text++) {
        long long number;
        if (!parse_number(*text, &number))
            print("%d\n", parse_signal(*text));
        else if (number > 0 && number % KILLED_BY_SIGNAL > 0 &&
                 number % KILLED_BY_SIGNAL < SIGNAL_COUNT)
            print("%s\n", sigabbrev_np(number % KILLED_BY_SIGNAL));
        else
            complain("%s: invalid signal", quote(*text));
    }
}

// Only the first argument can be an option, since a later -N is a process group.
void kill_main(void)
{
    int signal = SIGTERM;
    const char *first = operand_count > 0 ? *operands : "";
    if (strcmp(first, "--help") == 0)
        next_option("", "");
    if (*first == '-' && strcmp(first, "--") != 0) {
        take_operand();
        if (strcmp(first, "-l") == 0) {
            list_signals();
            return;
        }
        signal = parse_signal(strcmp(first, "-s") == 0 && *operands ? take_operand() : first + 1);
    }
    if (operand_count > 0 && strcmp(*operands, "--") == 0)
        take_operand();
    if (operand_count == 0)
        die_usage("no process ID specified");
    for (char **text = operands; *text; text++) {
        long long pid;
        if (!parse_number(*text, &pid) || pid != (pid_t)pid)
            complain("%s: invalid process id", quote(*text));
        else if (kill(pid, signal) < 0)
            complain_errno("%s", quote(*text));
    }
}
