// Child processes, grouped into jobs, and the terminal that they take turns to own.
#pragma once

#include "base.h"

#include <sys/types.h>
#include <termios.h>

enum job_state { JOB_RUNNING, JOB_STOPPED, JOB_DONE };

struct process {
    pid_t pid;
    enum job_state state;
    int wait_status;
};

struct job {
    struct job *next; // the most recently started or stopped job comes first
    int number;       // 0 until it is in the background or stops, and once its end is reported
    bool controlled;  // it has a process group of its own, led by its first process
    bool foreground;
    bool changed;   // since the user was last told
    bool inherited; // a subshell can list its parent's jobs, but not wait for them
    bool pipefail;
    bool has_modes;
    struct termios modes; // the terminal's, when the job stopped
    char *text;
    size_t count;
    struct process processes[];
};

struct node;

// jobs.c

extern struct job *jobs;
extern bool may_have_children;

struct job *new_job(size_t processes, bool foreground);
void free_job(struct job *job);
void make_current(struct job *job, const struct node *command);
void inherit_jobs(void);
_Noreturn void abandon_job(struct job *job, const char *attempt, int error);
pid_t fork_child(struct job *job);
enum job_state job_state(const struct job *job);
int process_status(const struct process *process);
const struct process *deciding_process(const struct job *job);
bool reap(int wait_flags);
void reap_all(void);
int signal_job(struct job *job, int signal);
int wait_in_foreground(struct job *job, const struct node *command);

// notices.c

enum job_format { JOB_BRIEF, JOB_WITH_PID, JOB_PID_ONLY };

struct job *ranked_job(int rank);
struct job *job_after(int number);
char job_mark(const struct job *job);
void describe_job(struct text *text, const struct job *job, enum job_format format);
void acknowledge_job(struct job *job);
void announce_job(struct job *job);
void announce_jobs(void);
void announce_death(const struct job *job);
bool may_exit(void);
void count_prompt(void);

// terminal.c

void set_job_control(bool on);
void forget_terminal(void);
void release_terminal(void);
void save_terminal_modes(void);
void give_terminal(const struct job *job);
void take_terminal(struct job *job, bool restore_modes);
