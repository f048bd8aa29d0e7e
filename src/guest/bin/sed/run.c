// The cycle of sed: read a line, run the commands on it, print it.

#include "sed.h"

#include <ctype.h>

#define LISTING_WIDTH 70

// What follows a command.
enum flow { GO_ON, END_CYCLE, DISCARD, RESTART };

bool quitting;

static bool quiet;
static bool has_substituted;
static struct text space;
static struct text hold;
static const struct command **queued; // the a and r commands of this cycle
static size_t queued_count;

static char **next_name; // the inputs that make up one stream end before `end_of_names`
static char **end_of_names;
static FILE *input;
static long line_number;
static bool had_newline;

static FILE *output;
static bool owes_newline; // the last line printed had none, which holds only if nothing follows

static void emit(const char *bytes, size_t length, bool newline)
{
    if (owes_newline)
        putc('\n', output);
    owes_newline = false;
    fwrite(bytes, 1, length, output);
    if (newline)
        putc('\n', output);
    if (ferror(output)) {
        failure_status = SED_GAVE_UP;
        die_errno("couldn't write");
    }
}

static void emit_space(void)
{
    emit(space.bytes, space.length, had_newline);
    owes_newline = !had_newline;
}

static void write_space(FILE *file)
{
    if (file == output) {
        emit_space();
        return;
    }
    fwrite(space.bytes, 1, space.length, file);
    if (putc('\n', file) == EOF || fflush(file) != 0) {
        failure_status = SED_GAVE_UP;
        die_errno("couldn't write");
    }
}

// Moves on to an input that has a byte to give. Only $, n and N look ahead, so a line from a
// terminal is otherwise answered at once.
static bool has_input(void)
{
    for (;;) {
        int byte = input && !feof(input) ? getc(input) : EOF;
        if (byte != EOF)
            return ungetc(byte, input) != EOF;
        if (input && ferror(input))
            complain_errno("read error on %s", next_name[-1]);
        if (input)
            close_input(input);
        input = NULL;
        if (next_name == end_of_names)
            return false;
        input = open_input(*next_name++);
        if (!input)
            complain_errno("can't read %s", next_name[-1]);
    }
}

static void emit_queued(void)
{
    for (size_t i = 0; i < queued_count; i++) {
        const char *text = queued[i]->text;
        FILE *file = queued[i]->name == 'r' ? fopen(text, "r") : NULL;
        if (queued[i]->name == 'a')
            emit(text, strlen(text), false);
        for (size_t length; file && (length = fread(chunk, 1, sizeof chunk, file)) > 0;)
            emit(chunk, length, false);
        if (file)
            fclose(file);
    }
    queued_count = 0;
}

static bool next_line(struct text *line)
{
    emit_queued();
    line_number++;
    return has_input() && read_line(input, line, &had_newline);
}

static bool matches(const struct address *address)
{
    switch (address->kind) {
    case LINE:
        return line_number == address->number;
    case EVERY:
        return line_number >= address->number &&
               (line_number - address->number) % address->step == 0;
    case LAST_LINE:
        return !has_input();
    case MATCH:
        return sed_search(address->regex, &space, 0, NULL);
    default:
        return true;
    }
}

// The commands n and N can carry the count past either end of a range, so numbers are not
// compared for equality.
static bool opens_range(struct command *command)
{
    const struct address *from = &command->from;
    const struct address *to = &command->to;
    bool is_new = command->range_start == 0 && from->number > 0;
    if (from->kind == LINE ? !is_new || line_number < from->number : !matches(from))
        return false;
    command->range_start = line_number;
    if (to->kind == LINE) {
        command->in_range = line_number < to->number;
        return line_number <= to->number || matches(from);
    }
    command->in_range = to->kind == FURTHER ? to->number > 0 : to->kind == MATCH || !matches(to);
    return true;
}

static bool is_addressed(struct command *command)
{
    const struct address *to = &command->to;
    if (to->kind == NO_ADDRESS)
        return matches(&command->from);
    if (!command->in_range)
        return opens_range(command);
    if (to->kind == FURTHER)
        command->in_range = line_number < command->range_start + to->number;
    else
        command->in_range = to->kind == LINE ? line_number < to->number : !matches(to);
    return to->kind != LINE || line_number <= to->number;
}

static void list_space(void)
{
    size_t column = 0;
    for (size_t i = 0; i < space.length; i++) {
        unsigned char byte = space.bytes[i];
        char shown[sizeof "\\377"];
        if (byte == '\\' || (byte >= '\a' && byte <= '\r'))
            snprintf(shown, sizeof shown, "\\%c", byte == '\\' ? byte : "abtnvfr"[byte - '\a']);
        else
            snprintf(shown, sizeof shown, isascii(byte) && isprint(byte) ? "%c" : "\\%03o", byte);
        if (column + strlen(shown) >= LISTING_WIDTH) {
            emit("\\", 1, true);
            column = 0;
        }
        emit(shown, strlen(shown), false);
        column += strlen(shown);
    }
    emit("$", 1, true);
}

static void append_line(struct text *to, const struct text *line)
{
    text_add_byte(to, '\n');
    text_add(to, line->bytes, line->length);
}

static enum flow read_more(char name)
{
    static struct text line;
    if (!has_input())
        return END_CYCLE;
    if (name == 'n' && !quiet)
        emit_space();
    if (next_line(name == 'n' ? &space : &line) && name == 'N')
        append_line(&space, &line);
    return GO_ON;
}

static enum flow use_first_line(char name)
{
    const char *end = memchr(space.bytes, '\n', space.length);
    if (name == 'P') {
        emit(space.bytes, end ? (size_t)(end - space.bytes) : space.length, true);
        return GO_ON;
    }
    if (!end)
        return DISCARD;
    space.length -= end + 1 - space.bytes;
    memmove(space.bytes, end + 1, space.length + 1);
    return RESTART;
}

static void run_substitution(const struct command *command)
{
    if (!substitute(command, &space))
        return;
    has_substituted = true;
    if (command->print)
        emit_space();
    if (command->file)
        write_space(command->file);
}

// The commands after which the next one always runs.
static void run_plain(const struct command *command)
{
    char number[sizeof "-9223372036854775808"];
    switch (command->name) {
    case '=':
        emit(number, snprintf(number, sizeof number, "%ld", line_number), true);
        break;
    case 'a':
    case 'r':
        *APPEND(queued, queued_count) = command;
        break;
    case 'g':
        text_set(&space, hold.bytes, hold.length);
        break;
    case 'G':
        append_line(&space, &hold);
        break;
    case 'h':
        text_set(&hold, space.bytes, space.length);
        break;
    case 'H':
        append_line(&hold, &space);
        break;
    case 'i':
        emit(command->text, strlen(command->text), false);
        break;
    case 'l':
        list_space();
        break;
    case 'p':
        emit_space();
        break;
    case 's':
        run_substitution(command);
        break;
    case 'w':
        write_space(command->file);
        break;
    case 'x':
        text_swap(&space, &hold);
        break;
    case 'y':
        transliterate(command, &space);
        break;
    case 'z':
        text_set(&space, "", 0);
        break;
    }
}

static enum flow run_command(const struct command *command, size_t *next)
{
    char name = command->name;
    switch (name) {
    case 'b':
    case 't':
    case 'T':
        if (name == 'b' || has_substituted == (name == 't'))
            *next = command->target;
        has_substituted &= name == 'b';
        return GO_ON;
    case 'c':
        if (!command->in_range)
            emit(command->text, strlen(command->text), false);
        return DISCARD;
    case 'd':
        return DISCARD;
    case 'D':
    case 'P':
        return use_first_line(name);
    case 'n':
    case 'N':
        return read_more(name);
    case 'q':
    case 'Q':
        quitting = true;
        exit_status = exit_status ? exit_status : command->number;
        queued_count = name == 'q' ? queued_count : 0;
        return name == 'q' ? END_CYCLE : DISCARD;
    default:
        run_plain(command);
        return GO_ON;
    }
}

static void run_stream(char **names, int count)
{
    next_name = names;
    end_of_names = names + count;
    line_number = 0;
    for (struct command *command = commands; command < commands + command_count; command++) {
        // 0,/re/ is a range that is open before the first line, so that line can end it.
        command->in_range = command->from.kind == LINE && command->from.number == 0;
        command->range_start = 0;
    }
    for (enum flow flow = GO_ON; !quitting && (flow == RESTART || next_line(&space));) {
        has_substituted &= flow == RESTART;
        flow = GO_ON;
        for (size_t next = 0; flow == GO_ON && next < command_count;) {
            struct command *command = &commands[next++];
            if (is_addressed(command) != command->negated)
                flow = run_command(command, &next);
            else if (command->name == '{')
                next = command->target;
        }
        if (!quiet && (flow == GO_ON || flow == END_CYCLE))
            emit_space();
        emit_queued();
    }
}

void run_script(char **names, int count, FILE *destination, bool is_quiet)
{
    owes_newline &= destination == stdout;
    output = destination;
    quiet = is_quiet;
    text_add(&hold, "", 0);
    run_stream(names, count);
}
