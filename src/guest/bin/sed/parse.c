// Reads a sed script. Blocks and labels become jumps within one flat list of commands.

#include "sed.h"

#include <ctype.h>

#define MOST_DIGITS 9
#define NO_BLOCK SIZE_MAX

struct command *commands;
size_t command_count;

static const char *script;
static const char *cursor;
static int regex_flags;
static size_t open_block = NO_BLOCK; // its `target` holds the enclosing block until it is closed

static NO_RETURN void refuse(const char *problem)
{
    die("-e expression #1, char %d: %s", (int)(cursor - script), problem);
}

static NO_RETURN void refuse_with(const char *format, char detail)
{
    char problem[64];
    snprintf(problem, sizeof problem, format, detail);
    refuse(problem);
}

static bool takes(char symbol)
{
    if (*cursor != symbol)
        return false;
    cursor++;
    return true;
}

static void skip_blanks(void)
{
    cursor += strspn(cursor, " \t\r");
}

static char *take_until(const char *stops)
{
    skip_blanks();
    size_t length = strcspn(cursor, stops);
    cursor += length;
    return copy_string(cursor - length, length);
}

// The length of the bracket expression at the cursor, in which a delimiter is only text.
static size_t bracket_length(void)
{
    const char *at = cursor + 1;
    at += *at == '^';
    for (at += *at == ']'; *at && *at != ']' && *at != '\n'; at++) {
        const char *end = strncmp(at, "[:", 2) == 0 ? strstr(at, ":]") : NULL;
        at = end ? end + 1 : at;
    }
    return at - cursor;
}

// Reads up to a delimiter, and drops the backslash from any that is escaped. NULL if none comes.
static char *take_delimited(char delimiter, bool is_regex)
{
    struct text part = {0};
    text_add_string(&part, "");
    while (*cursor && *cursor != '\n' && *cursor != delimiter) {
        size_t length = 1;
        if (*cursor == '\\' && cursor[1] == delimiter && (is_regex || delimiter != '&'))
            cursor++;
        else if (*cursor == '\\' && cursor[1])
            length = 2;
        else if (*cursor == '[' && is_regex)
            length = bracket_length();
        text_add(&part, cursor, length);
        cursor += length;
    }
    return *cursor && takes(delimiter) ? part.bytes : NULL;
}

static struct regex *compile(const char *pattern, bool ignore_case)
{
    if (!*pattern)
        return NULL;
    struct regex *regex = resize(NULL, 1, sizeof *regex);
    int flags = regex_flags | REGEX_CONTROL_ESCAPES | (ignore_case ? REGEX_IGNORE_CASE : 0);
    const char *problem = regex_compile(regex, pattern, flags);
    if (problem)
        refuse(problem);
    return regex;
}

static struct address parse_address(void)
{
    skip_blanks();
    if (takes('$'))
        return (struct address){.kind = LAST_LINE};
    if (*cursor == '/' || (*cursor == '\\' && cursor[1])) {
        takes('\\');
        const char *pattern = take_delimited(*cursor++, true);
        if (!pattern)
            refuse("unterminated address regex");
        return (struct address){.kind = MATCH, .regex = compile(pattern, takes('I'))};
    }
    bool is_further = takes('+');
    long number = read_digits(&cursor, 10, MOST_DIGITS);
    if (number < 0)
        return (struct address){.kind = NO_ADDRESS};
    long step = takes('~') ? read_digits(&cursor, 10, MOST_DIGITS) : 0;
    return (struct address){is_further ? FURTHER : step > 0 ? EVERY : LINE, number, step, NULL};
}

static char *take_file_name(void)
{
    char *name = take_until("\n");
    if (!*name)
        refuse("missing filename in r/R/w/W commands");
    return name;
}

// Commands that write to the same name share one stream.
static FILE *take_output(void)
{
    static struct output {
        const char *name;
        FILE *file;
    } * outputs;
    static size_t count;
    const char *name = take_file_name();
    if (strcmp(name, "/dev/stdout") == 0 || strcmp(name, "/dev/stderr") == 0)
        return strcmp(name, "/dev/stdout") == 0 ? stdout : stderr;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(outputs[i].name, name) == 0)
            return outputs[i].file;
    }
    FILE *file = fopen(name, "w");
    if (!file) {
        failure_status = SED_GAVE_UP;
        die_errno("couldn't open file %s", name);
    }
    *APPEND(outputs, count) = (struct output){name, file};
    return file;
}

// The text of a, i or c: the rest of the line, or the next one, continued by backslashes.
static char *take_text(void)
{
    struct text text = {0};
    skip_blanks();
    if (!*cursor)
        refuse("expected \\ after `a', `c' or `i'");
    if (takes('\\'))
        takes('\n');
    for (; *cursor && *cursor != '\n'; cursor++) {
        bool is_escape = *cursor == '\\' && cursor[1];
        cursor += is_escape;
        text_add_byte(&text,
                      is_escape && escaped_control(*cursor) ? escaped_control(*cursor) : *cursor);
    }
    text_add_byte(&text, '\n');
    return text.bytes;
}

static char *take_two_parts(struct command *command)
{
    char delimiter = *cursor ? *cursor++ : '\0';
    char *first = take_delimited(delimiter, command->name == 's');
    command->text = first ? take_delimited(delimiter, false) : NULL;
    if (!command->text)
        refuse_with("unterminated `%c' command", command->name);
    return first;
}

static void parse_substitution(struct command *command)
{
    const char *pattern = take_two_parts(command);
    bool ignore_case = false;
    command->number = 1;
    while (!strchr(";\n}#", *cursor)) {
        if (isdigit((unsigned char)*cursor)) {
            command->number = read_digits(&cursor, 10, MOST_DIGITS);
            if (command->number == 0)
                refuse("number option to `s' command may not be zero");
            continue;
        }
        char flag = *cursor++;
        if (!strchr("gpiIw \t\r", flag))
            refuse("unknown option to `s'");
        command->global |= flag == 'g';
        command->print |= flag == 'p';
        ignore_case |= flag == 'i' || flag == 'I';
        if (flag == 'w')
            command->file = take_output();
    }
    command->regex = compile(pattern, ignore_case);
    for (const char *at = command->text; command->regex && (at = strchr(at, '\\')); at += 2) {
        if (isdigit((unsigned char)at[1]) && at[1] - '0' > command->regex->groups)
            refuse_with("invalid reference \\%c on `s' command's RHS", at[1]);
    }
}

// Replaces escapes in place, and returns how many characters that leaves.
static size_t unescape(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        bool is_escape = *from == '\\' && from[1];
        from += is_escape;
        *to++ = is_escape && escaped_control(*from) ? escaped_control(*from) : *from;
    }
    *to = '\0';
    size_t count = 0;
    for (; *text; text += character_size(text))
        count++;
    return count;
}

static void close_block(void)
{
    if (open_block == NO_BLOCK)
        refuse("unexpected `}'");
    struct command *block = &commands[open_block];
    open_block = block->target;
    block->target = command_count;
}

static void parse_arguments(struct command *command)
{
    char name = command->name;
    if (strchr("aic", name)) {
        command->text = take_text();
    } else if (strchr(":btT", name)) {
        command->text = take_until(name == ':' ? "; \t\r\n" : "}; \t\r\n");
        if (name == ':' && !*command->text)
            refuse("\":\" lacks a label");
    } else if (name == 'q' || name == 'Q') {
        skip_blanks();
        command->number = isdigit((unsigned char)*cursor) ? read_digits(&cursor, 10, 3) : 0;
    } else if (name == 'r') {
        command->text = take_file_name();
    } else if (name == 'w') {
        command->file = take_output();
    } else if (name == 's') {
        parse_substitution(command);
    } else if (name == 'y') {
        command->letters = take_two_parts(command);
        if (unescape(command->letters) != unescape(command->text))
            refuse("strings for `y' command are different lengths");
    } else if (name == '{') {
        command->target = open_block;
        open_block = command - commands;
    } else if (name == '}') {
        close_block();
    } else if (!strchr("=dDgGhHlnNpPxz", name)) {
        refuse_with("unknown command: `%c'", name);
    }
}

static void parse_command(void)
{
    struct command *command = APPEND(commands, command_count);
    *command = (struct command){.from = parse_address()};
    skip_blanks();
    if (command->from.kind != NO_ADDRESS && takes(',')) {
        command->to = parse_address();
        if (command->to.kind == NO_ADDRESS) {
            cursor += *cursor != '\0';
            refuse("unexpected `,'");
        }
    }
    skip_blanks();
    command->negated = takes('!');
    skip_blanks();
    if (!*cursor)
        refuse("missing command");
    command->name = *cursor++;
    if (command->from.kind == LINE && command->from.number == 0 && command->to.kind != MATCH)
        refuse("invalid usage of line address 0");
    if (strchr("qQ", command->name) && command->to.kind != NO_ADDRESS)
        refuse("command only uses one address");
    parse_arguments(command);
    skip_blanks();
    if (!strchr("{:", command->name) && !strchr(";\n}#", *cursor)) {
        cursor++;
        refuse("extra characters after command");
    }
}

static size_t find_label(const char *label)
{
    for (size_t i = 0; i < command_count; i++) {
        if (commands[i].name == ':' && strcmp(commands[i].text, label) == 0)
            return i;
    }
    if (*label) {
        failure_status = SED_GAVE_UP;
        die("can't find label for jump to `%s'", label);
    }
    return command_count;
}

void parse_script(const char *text, int flags)
{
    script = text;
    cursor = text;
    regex_flags = flags;
    while (*(cursor += strspn(cursor, "; \t\r\n"))) {
        if (*cursor == '#')
            cursor += strcspn(cursor, "\n");
        else
            parse_command();
    }
    cursor = script;
    if (open_block != NO_BLOCK)
        refuse("unmatched `{'");
    for (size_t i = 0; i < command_count; i++) {
        if (strchr("btT", commands[i].name))
            commands[i].target = find_label(commands[i].text);
    }
}
