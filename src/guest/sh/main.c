// sh, a POSIX shell: start-up, the interactive loop and exit. docs/shell.md maps the other files.
#include "jobs.h"
#include "shell.h"

#include <errno.h>
#include <unistd.h>

// With ignoreeof, a terminal that has gone away must not keep the shell spinning.
enum { MOST_IGNORED_EOFS = 10 };

extern char **environ;

pid_t shell_pid;
bool in_subshell;

void shell_exit(int status)
{
    undo_everything();
    run_exit_trap(status);
    flush_output();
    release_terminal();
    _exit(status);
}

static void set_default(const char *name, const char *value)
{
    if (!get_variable(name))
        set_variable(name, value, 0);
}

static void init_variables(void)
{
    import_variables(environ);
    set_variable("IFS", DEFAULT_IFS, 0);
    set_variable("OPTIND", "1", 0);
    set_variable("PPID", number_string(getppid()), 0);
    set_default("PATH", DEFAULT_PATH);
    set_default("PS1", "$ ");
    set_default("PS2", "> ");
    set_default("PS4", "+ ");
    init_directory();
}

static void run_if_present(void *path)
{
    if (access(path, R_OK) == 0)
        run_file(path, 0);
    jump.kind = JUMP_NONE;
}

// A mistake in a profile must not lock the user out, so errors end only that file.
static void run_profiles(bool login)
{
    if (login) {
        protect(run_if_present, "/etc/profile");
        if (get_variable("HOME"))
            protect(run_if_present, join_path(get_variable("HOME"), ".profile"));
    }
    if (is_interactive() && get_variable("ENV"))
        protect(run_if_present, scratch_copy(expand_prompt("ENV")));
}

static void prompt_once(void *source)
{
    run_pending_traps();
    announce_jobs();
    count_prompt();
    run_next_command(source, 0);
}

static void interact(struct source *source)
{
    for (int ignored = 0; ignored < MOST_IGNORED_EOFS;) {
        struct arena mark = scratch;
        enum outcome outcome = protect(prompt_once, source);
        jump.kind = JUMP_NONE;
        if (outcome != FINISHED) {
            source_drop_line(source);
            arena_release(&scratch, mark);
        }
        if (outcome == INTERRUPTED)
            print_error("\n");
        if (!source->ended) {
            ignored = 0;
            continue;
        }
        // End of input in the middle of a command abandons only that command.
        if (outcome == FINISHED && options[OPTION_IGNOREEOF])
            print_error("Use \"exit\" to leave the shell.\n");
        else if (outcome == FINISHED && may_exit())
            return;
        source->ended = false;
        ignored++;
    }
}

static struct source open_input(const char *command, const char *script)
{
    if (command)
        return string_source(command, 1);
    if (!script)
        return file_source(STDIN_FILENO);
    int fd = open_script(script);
    if (fd < 0) {
        int status = errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
        warn("%s: %s", script, strerror(errno));
        shell_exit(status);
    }
    location.script = script;
    return file_source(fd);
}

int main(int argc, char **argv)
{
    measure_stack();
    shell_pid = getpid();
    script_name = argc > 0 ? argv[0] : "sh";
    init_variables();

    struct invocation invocation = {.login = *script_name == '-'};
    char **operands = parse_options(argv + (argc > 0), &invocation);
    const char *command = NULL;
    const char *script = NULL;
    if (invocation.command_string) {
        if (!*operands)
            fail("-c needs a command");
        command = *operands++;
        if (*operands)
            script_name = *operands++;
    } else if (*operands && !options[OPTION_STDIN]) {
        script = *operands++;
        script_name = script;
    } else {
        options[OPTION_STDIN] = true;
        options[OPTION_INTERACTIVE] |= isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
    }
    set_parameters(operands);
    if (!invocation.monitor_given)
        options[OPTION_MONITOR] = options[OPTION_INTERACTIVE];
    if (options[OPTION_MONITOR] || options[OPTION_INTERACTIVE])
        set_job_control(options[OPTION_MONITOR]);
    run_profiles(invocation.login);

    static struct source source;
    source = open_input(command, script);
    source.prompts = is_interactive() && source.fd == STDIN_FILENO;
    if (source.prompts) {
        interact(&source);
    } else {
        while (run_next_command(&source, LAST) && jump.kind == JUMP_NONE)
            continue;
    }
    shell_exit(last_status);
}
