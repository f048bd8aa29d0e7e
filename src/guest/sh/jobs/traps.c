// Traps, and what the shell does with each signal. A handler only notes that the signal came;
// the trap runs, or Ctrl+C takes effect, between commands.
#include "builtins.h"

#include <signal.h>

static struct {
    char *action; // NULL for the default, empty to ignore
    void (*handler)(int);
    bool known;   // the handler that the shell started with has been looked up
    bool ignored; // when the shell started; only an interactive trap command can change that
    bool inherited;
} traps[SIGNALS];

static volatile sig_atomic_t pending[SIGNALS];
static volatile sig_atomic_t any_pending;

// What a trap replaces while it runs.
struct outer_trap {
    int status_before_trap;
    bool return_ends_trap;
};

int status_before_trap = -1;
bool return_ends_trap;

void note_signal(int signal)
{
    pending[signal] = true;
    any_pending = true;
}

// A subshell lists its parent's traps until it sets its own, but never runs them.
static const char *live_action(int signal)
{
    return traps[signal].inherited ? NULL : traps[signal].action;
}

static bool has_command(int signal)
{
    return live_action(signal) && *live_action(signal);
}

static void learn(int signal)
{
    struct sigaction old;
    if (traps[signal].known || sigaction(signal, NULL, &old) < 0)
        return;
    traps[signal].known = true;
    traps[signal].handler = old.sa_handler;
    traps[signal].ignored = old.sa_handler == SIG_IGN;
}

void set_handler(int signal, void (*handler)(int))
{
    learn(signal);
    if (traps[signal].handler == handler)
        return;
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(signal, &action, NULL);
    traps[signal].handler = handler;
}

// Signals that must not affect the shell are caught rather than ignored where that is possible,
// so that one sent to a child just after fork is held for it and not discarded.
void update_signal(int signal)
{
    bool controls_jobs = options[OPTION_MONITOR] && is_interactive();
    void (*handler)(int) = SIG_DFL;
    learn(signal);
    if (traps[signal].ignored)
        handler = SIG_IGN;
    else if (live_action(signal))
        handler = has_command(signal) ? note_signal : SIG_IGN;
    else if (signal == SIGINT || signal == SIGQUIT || signal == SIGTERM || signal == SIGXFSZ)
        handler = is_interactive() ? note_signal : SIG_DFL;
    else if (signal == SIGTSTP)
        handler = controls_jobs ? note_signal : SIG_DFL;
    else if (signal == SIGTTIN || signal == SIGTTOU)
        handler = controls_jobs ? SIG_IGN : SIG_DFL;
    // Ignoring SIGCHLD would throw away the children's statuses.
    set_handler(signal, signal == SIGCHLD && handler == SIG_IGN ? SIG_DFL : handler);
}

void update_shell_signals(void)
{
    static const int handled[] = {SIGINT, SIGQUIT, SIGTERM, SIGXFSZ, SIGTSTP, SIGTTIN, SIGTTOU};
    for (size_t i = 0; i < COUNT(handled); i++)
        update_signal(handled[i]);
}

// In a new subshell.
void reset_traps(void)
{
    for (int signal = 0; signal < SIGNALS; signal++) {
        traps[signal].inherited |= has_command(signal);
        pending[signal] = false;
        bool for_jobs = signal == SIGTTIN || signal == SIGTTOU;
        if (traps[signal].known && (traps[signal].handler == note_signal || for_jobs))
            update_signal(signal);
    }
    status_before_trap = -1;
    return_ends_trap = false;
}

void ignore_keyboard_signals(void)
{
    set_handler(SIGINT, SIG_IGN);
    set_handler(SIGQUIT, SIG_IGN);
}

bool has_traps(void)
{
    for (int signal = 0; signal < SIGNALS; signal++) {
        if (has_command(signal))
            return true;
    }
    return false;
}

bool interrupt_is_pending(void)
{
    return pending[SIGINT] && !live_action(SIGINT);
}

// A signal that should end a wait, or 0.
int pending_trap(void)
{
    for (int signal = 1; any_pending && signal < SIGNALS; signal++) {
        if (pending[signal] && (has_command(signal) || signal == SIGINT))
            return signal;
    }
    return 0;
}

// After Ctrl+C, abandons everything and goes back to the prompt.
void check_interrupt(void)
{
    if (!interrupt_is_pending())
        return;
    pending[SIGINT] = false;
    output.length = 0;
    throw(INTERRUPTED, STATUS_SIGNAL + SIGINT);
}

static void end_trap(void *ended)
{
    const struct outer_trap *outer = ended;
    status_before_trap = outer->status_before_trap;
    return_ends_trap = outer->return_ends_trap;
}

static void run_trap(const char *action)
{
    struct arena mark = scratch;
    struct jump interrupted = jump;
    struct outer_trap outer = {status_before_trap, return_ends_trap};
    struct cleanup cleanup;
    defer(&cleanup, end_trap, &outer);
    jump.kind = JUMP_NONE;
    status_before_trap = last_status;
    return_ends_trap = true;
    run_string(scratch_copy(action), 0);
    if (jump.kind != JUMP_RETURN)
        last_status = status_before_trap;
    if (jump.kind == JUMP_NONE)
        jump = interrupted;
    undo(&cleanup);
    arena_release(&scratch, mark);
}

void run_pending_traps(void)
{
    if (!any_pending)
        return;
    check_interrupt();
    any_pending = false;
    for (int signal = 1; signal < SIGNALS; signal++) {
        if (!pending[signal])
            continue;
        pending[signal] = false;
        if (has_command(signal))
            run_trap(live_action(signal));
    }
}

void run_exit_trap(int status)
{
    if (!has_command(TRAP_EXIT))
        return;
    traps[TRAP_EXIT].inherited = true; // so that an exit inside it does not run it again
    location.builtin = NULL;
    last_status = status;
    run_trap(traps[TRAP_EXIT].action);
}

static void set_trap(int signal, const char *action)
{
    for (int other = 0; other < SIGNALS; other++) {
        if (traps[other].inherited || other == signal) {
            free(traps[other].action);
            traps[other].action = NULL;
            traps[other].inherited = false;
        }
    }
    traps[signal].action = action ? heap_copy(action) : NULL;
    if (signal == TRAP_EXIT || signal == SIGKILL || signal == SIGSTOP)
        return;
    learn(signal);
    if (options[OPTION_INTERACTIVE])
        traps[signal].ignored = false;
    update_signal(signal);
}

static void print_trap(int signal, bool even_default)
{
    const char *action = traps[signal].action;
    if (action || even_default)
        print("trap -- %s %s\n", action ? single_quoted(action) : "-", signal_name(signal));
}

int builtin_trap(char **arguments)
{
    struct flags flags = parse_flags(arguments, "p");
    bool prints = has_flag(&flags, 'p');
    char **operands = flags.operands;
    for (int signal = 0; !*operands && signal < SIGNALS; signal++)
        print_trap(signal, prints && signal != SIGKILL && signal != SIGSTOP);
    const char *action = NULL;
    if (!prints && operands[0] && operands[1] && parse_count(operands[0]) < 0)
        action = *operands++;
    int status = 0;
    for (; *operands; operands++) {
        int signal = signal_number(*operands);
        if (signal < 0) {
            warn("%s: no such signal", *operands);
            status = 1;
        } else if (prints) {
            print_trap(signal, true);
        } else {
            set_trap(signal, action && !equal(action, "-") ? action : NULL);
        }
    }
    return status;
}
