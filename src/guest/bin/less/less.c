// The pager's options, files, prompt and signals.

#include "less.h"

#include <fcntl.h>

struct settings settings;
volatile sig_atomic_t interrupted;

static volatile sig_atomic_t was_resized;
static volatile sig_atomic_t wants_to_stop;

static int standard_input; // moved aside, since keys come from descriptor 0
static int input = -1;
static int file;            // an index in `operands`
static struct text message; // shown in place of the prompt, until the next key

void say(const char *first, const char *second)
{
    text_set(&message, first, strlen(first));
    text_add_string(&message, second);
}

// Returns the descriptor, or -1 with errno set.
static int open_operand(int index)
{
    if (is_directory(operands[index])) {
        errno = EISDIR;
        return -1;
    }
    return strcmp(operands[index], "-") == 0 ? dup(standard_input)
                                             : open(operands[index], O_RDONLY);
}

static void show_file(int index)
{
    int fd = index >= 0 && index < operand_count ? open_operand(index) : -1;
    if (fd < 0 && index >= 0 && index < operand_count)
        say("Cannot open that file: ", strerror(errno));
    else if (fd < 0)
        say(index < 0 ? "No previous file" : "No next file", "");
    if (fd < 0)
        return;
    if (input >= 0) {
        close(input);
        window_forget();
    }
    input = fd;
    file = index;
    input_open(input);
    window.top = window.left = 0;
    window_measure();
    if (!settings.is_more && strcmp(operands[file], "-") != 0)
        say(operands[file], "");
}

void change_file(int step)
{
    show_file(file + step);
}

const char *file_name(void)
{
    return operands[file];
}

static void show_prompt(void)
{
    char percent[sizeof "--More--(2147483647%)"] = "--More--";
    bool has_next = file + 1 < operand_count;
    bool is_at_end = window_is_at_end();
    if (input_error())
        say("Cannot read further: ", strerror(input_error()));
    if (is_at_end && !interrupted) {
        text_add_string(&message, message.length > 0 ? " (END)" : "(END)");
        text_add_string(&message, has_next ? " - Next: " : "");
        text_add_string(&message, has_next ? operands[file + 1] : "");
    } else if (settings.is_more && message.length == 0) {
        int shown = input_percent(line_of_row(window.top + window.rows));
        if (shown >= 0)
            sprintf(percent, "--More--(%d%%)", shown);
        say(percent, "");
    }
    window_prompt(message.length > 0 ? message.bytes : ":", message.length > 0);
    message.length = 0;
}

static void note_signal(int number)
{
    interrupted |= number != SIGWINCH;
    wants_to_stop |= number == SIGTSTP;
    was_resized |= number == SIGWINCH;
}

static void take_screen(void)
{
    terminal_take(SIGNAL_KEYS | (settings.keeps_text ? 0 : ALTERNATE_SCREEN));
    catch_signal(SIGTSTP, note_signal);
    window_forget();
}

static void leave_screen(void)
{
    window_prompt("", false);
    terminal_restore();
}

static void act_on_signals(void)
{
    if (wants_to_stop) {
        leave_screen();
        signal(SIGTSTP, SIG_DFL);
        raise(SIGTSTP);
        take_screen();
    }
    if (wants_to_stop || was_resized) {
        window_measure();
        window_forget();
    }
    wants_to_stop = was_resized = interrupted = false;
}

static void interact(void)
{
    for (bool goes_on = true; goes_on;) {
        act_on_signals();
        window_draw();
        if (settings.is_more && window_is_at_end() && file + 1 == operand_count)
            return;
        show_prompt();
        if (wants_to_stop)
            continue;
        interrupted = false;
        goes_on = obey_key();
    }
}

static void copy(FILE *from, const char *name)
{
    (void)name;
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, from)) > 0;)
        put(chunk, length);
}

// Says what is wrong with each file that cannot be read, while the main screen is still showing.
static void drop_unreadable_operands(void)
{
    int kept = 0;
    for (int index = 0; index < operand_count; index++) {
        const char *name = operands[index];
        if (strcmp(name, "-") != 0 && access(name, R_OK) < 0)
            complain_errno("%s", quote_if_needed(name));
        else if (is_directory(name))
            complain("%s: %s", quote_if_needed(name), strerror(EISDIR));
        else
            operands[kept++] = operands[index];
    }
    operand_count = kept;
}

static void page(bool quits_if_short)
{
    if (!isatty(STDOUT_FILENO)) {
        for_each_input(copy);
        return;
    }
    if (operand_count == 0 && isatty(STDIN_FILENO))
        die_usage("missing file operand");
    default_to_standard_input();
    drop_unreadable_operands();
    if (operand_count == 0)
        return;
    standard_input = dup(STDIN_FILENO);
    int keyboard = open("/dev/tty", O_RDONLY);
    if (keyboard < 0 || dup2(keyboard, STDIN_FILENO) < 0)
        die_errno("/dev/tty");
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    show_file(0);
    if (input < 0)
        die("%s", message.bytes);

    if (quits_if_short && operand_count == 1 && window_is_at_end()) {
        for (size_t row = 0; row_exists(row); row++)
            put_row(row, 0);
    } else {
        take_screen();
        if (!settings.is_more)
            catch_signal(SIGINT, note_signal);
        catch_signal(SIGWINCH, note_signal);
        interact();
        leave_screen();
    }
    errno = input_error();
    if (errno)
        complain_errno("%s", quote_if_needed(operands[file]));
}

void less_main(void)
{
    bool quits_if_short = false;
    for (int option;
         (option = next_option("FiNRSX", "quit-if-one-screen=F ignore-case=i LINE-NUMBERS=N "
                                         "RAW-CONTROL-CHARS=R chop-long-lines=S no-init=X"));) {
        quits_if_short |= option == 'F';
        settings.ignores_case |= option == 'i';
        settings.numbers_lines |= option == 'N';
        settings.shows_colours |= option == 'R';
        settings.chops_lines |= option == 'S';
        settings.keeps_text |= option == 'X';
    }
    page(quits_if_short);
}

void more_main(void)
{
    settings.is_more = settings.keeps_text = settings.shows_colours = true;
    while (next_option("i", ""))
        settings.ignores_case = true;
    page(true);
}
