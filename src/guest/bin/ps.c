// ps: lists processes, in the columns of procps.

#include "utils.h"

#include <sys/process.h>

enum field { PID, PPID, PGID, SID, USER, STAT, TTY, TIME, COMM, ARGS };

// A negative width aligns to the left.
static const struct {
    const char *name;
    const char *heading;
    int width;
} fields[] = {
    [PID] = {"pid", "PID", 7},         [PPID] = {"ppid", "PPID", 7},
    [PGID] = {"pgid", "PGID", 7},      [SID] = {"sid", "SID", 7},
    [USER] = {"user", "USER", -8},     [STAT] = {"stat", "STAT", -4},
    [TTY] = {"tty", "TTY", -8},        [TIME] = {"time", "TIME", 8},
    [COMM] = {"comm", "COMMAND", -15}, [ARGS] = {"args", "COMMAND", -27},
};

static struct column {
    enum field field;
    const char *heading;
} * columns;
static size_t column_count;
static long long *chosen;
static size_t chosen_count;

// Reads a list such as pid,stat=,comm=CMD, where "=" gives another heading.
static void add_columns(const char *list)
{
    for (char *name = strtok(copy_string(list, strlen(list)), ", "); name;
         name = strtok(NULL, ", ")) {
        char *heading = strchr(name, '=');
        if (heading)
            *heading++ = '\0';
        enum field field = PID;
        while (strcmp(name, fields[field].name) != 0) {
            if (++field == COUNT_OF(fields))
                die_usage("unknown column %s", quote(name));
        }
        *APPEND(columns, column_count) =
            (struct column){field, heading ? heading : fields[field].heading};
    }
}

static void choose(const char *list)
{
    for (char *pid = strtok(copy_string(list, strlen(list)), ", "); pid; pid = strtok(NULL, ", "))
        *APPEND(chosen, chosen_count) = number_or_die(pid, "invalid process id");
}

static const char *value_of(enum field field, const struct process_info *process)
{
    static char value[32];
    const pid_t ids[] = {process->pid, process->parent, process->group, process->session};
    long seconds = process->cpu_time / sysconf(_SC_CLK_TCK);
    switch (field) {
    case USER:
        return "root";
    case TTY:
        return process->has_terminal ? "console" : "?";
    case COMM:
        return process->name;
    case ARGS:
        return process->command;
    case STAT:
        snprintf(value, sizeof value, "%c%s%s", process->state,
                 process->pid == process->session ? "s" : "", process->is_foreground ? "+" : "");
        return value;
    case TIME:
        snprintf(value, sizeof value, "%02ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60,
                 seconds % 60);
        return value;
    default:
        snprintf(value, sizeof value, "%d", (int)ids[field]);
        return value;
    }
}

// Prints a process, or the headings if there is none.
static void put_row(const struct process_info *process)
{
    for (size_t i = 0; i < column_count; i++) {
        bool is_last = i == column_count - 1;
        int width = fields[columns[i].field].width;
        const char *value = process ? value_of(columns[i].field, process) : columns[i].heading;
        print("%*s%c", is_last && width < 0 ? 0 : width, value, is_last ? '\n' : ' ');
    }
}

static bool is_chosen(const struct process_info *process)
{
    for (size_t i = 0; i < chosen_count; i++) {
        if (chosen[i] == process->pid)
            return true;
    }
    return !chosen && process->has_terminal;
}

void ps_main(void)
{
    bool every = false;
    bool full = false;
    for (int option; (option = next_option("Aefo:p:", "format=o pid=p"));) {
        every |= option == 'A' || option == 'e';
        full |= option == 'f';
        if (option == 'o')
            add_columns(option_value);
        if (option == 'p')
            choose(option_value);
    }
    require_operands(0, 0, "");
    if (!columns)
        add_columns(full ? "user=UID,pid,ppid,tty,time,args=CMD" : "pid,tty,time,comm=CMD");
    bool has_headings = false;
    for (size_t i = 0; i < column_count; i++)
        has_headings |= *columns[i].heading != '\0';
    if (has_headings)
        put_row(NULL);
    exit_status = EXIT_FAILURE;
    struct process_info process;
    for (pid_t pid = 0; (pid = next_process(pid, &process)) > 0;) {
        if (every || is_chosen(&process)) {
            put_row(&process);
            exit_status = EXIT_SUCCESS;
        }
    }
}
