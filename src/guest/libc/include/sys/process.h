// The list of processes, which Linux would show under /proc.
#pragma once

#include <sys/types.h>

struct process_info {
    pid_t pid;
    pid_t parent;
    pid_t group;
    pid_t session;
    clock_t cpu_time;   // in ticks of sysconf(_SC_CLK_TCK)
    char state;         // R running, S sleeping, T stopped or Z dead
    char has_terminal;  // the console is its controlling terminal
    char is_foreground; // and its group owns the console
    char name[16];      // the last part of the path that it ran
    char command[128];  // its arguments joined by spaces, cut to fit
};

// Describes the process with the lowest pid above `after`. Returns that pid, or 0 if there is none.
pid_t next_process(pid_t after, struct process_info *info);
