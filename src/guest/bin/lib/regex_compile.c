// Turns a pattern into steps. Jumps are relative, so a piece can be moved or copied as it is.

#include "regex.h"

#include <ctype.h>
#include <setjmp.h>

#define MAX_STEPS 100000
#define MAX_DEPTH 500
#define MAX_REPEAT 32767
#define UNBOUNDED (-1)

static struct regex *regex;
static const char *cursor;
static int flags;
static int depth;
static const char *problem;
static jmp_buf on_problem;

static void parse_alternatives(void);

static NO_RETURN void refuse(const char *message)
{
    problem = message;
    longjmp(on_problem, 1);
}

static void insert(int at, enum regex_operation operation, int value, int other)
{
    if (regex->count >= MAX_STEPS)
        refuse("Regular expression too big");
    (void)APPEND(regex->steps, regex->count);
    memmove(regex->steps + at + 1, regex->steps + at,
            (regex->count - 1 - at) * sizeof *regex->steps);
    regex->steps[at] = (struct regex_step){operation, value, other};
}

static void emit(enum regex_operation operation, int value, int other)
{
    insert(regex->count, operation, value, other);
}

// Whether this operator is next. In a basic expression it comes after a backslash.
static bool sees(char symbol)
{
    return flags & REGEX_EXTENDED ? *cursor == symbol : cursor[0] == '\\' && cursor[1] == symbol;
}

static bool takes(char symbol)
{
    if (!sees(symbol))
        return false;
    cursor += flags & REGEX_EXTENDED ? 1 : 2;
    return true;
}

static int take_character(void)
{
    int character;
    cursor += decode_utf8(cursor, strnlen(cursor, MAX_CHARACTER_BYTES), &character);
    return character;
}

// Reads an escape such as \n or \x41 if the flags allow it. Returns its character, or -1.
static int take_control(void)
{
    if (!(flags & REGEX_CONTROL_ESCAPES) || *cursor != '\\')
        return -1;
    if (cursor[1] == 'x' && isxdigit((unsigned char)cursor[2])) {
        cursor += 2;
        int byte = read_digits(&cursor, 16, 2);
        return isascii(byte) ? byte : INVALID_BYTE + byte;
    }
    if (cursor[1] == 'b' || !escaped_control(cursor[1]))
        return -1;
    cursor += 2;
    return escaped_control(cursor[-1]);
}

static int take_set_character(void)
{
    if (!*cursor)
        refuse("Unmatched [, [^, [:, [., or [=");
    int control = take_control();
    if (control >= 0)
        return control;
    if (cursor[0] != '[' || (cursor[1] != '.' && cursor[1] != '=') || !cursor[2])
        return take_character();
    char mark = cursor[1];
    cursor += 2;
    int character = take_character();
    if (cursor[0] != mark || cursor[1] != ']')
        refuse("Invalid collation character");
    cursor += 2;
    return character;
}

static void parse_member(void)
{
    const char *end = strncmp(cursor, "[:", 2) == 0 ? strstr(cursor + 2, ":]") : NULL;
    if (end) {
        int class = find_class(cursor + 2, end - cursor - 2);
        if (class < 0)
            refuse("Invalid character class name");
        emit(RE_CLASS, class, 0);
        cursor = end + 2;
        return;
    }
    int first = take_set_character();
    int last = first;
    if (cursor[0] == '-' && cursor[1] != ']') {
        cursor++;
        last = take_set_character();
    }
    if (last < first)
        refuse("Invalid range end");
    emit(RE_RANGE, first, last);
}

static void parse_set(void)
{
    int start = regex->count;
    bool negated = *cursor == '^';
    cursor += negated;
    emit(RE_SET, 0, negated);
    do {
        parse_member();
    } while (*cursor != ']');
    cursor++;
    regex->steps[start].value = regex->count - start - 1;
}

static void parse_group(void)
{
    int group = ++regex->groups;
    if (++depth > MAX_DEPTH)
        refuse("Regular expression too big");
    if (group < REGEX_GROUPS)
        emit(RE_SAVE, group * 2, 0);
    parse_alternatives();
    if (!takes(')'))
        refuse("Unmatched ( or \\(");
    if (group < REGEX_GROUPS)
        emit(RE_SAVE, group * 2 + 1, 0);
    depth--;
}

static void parse_escape(void)
{
    static const char assertions[] = "`'<>bB"; // in the order of regex_assertion
    if (!*cursor)
        refuse("Trailing backslash");
    int letter = take_character();
    if (letter >= '1' && letter <= '9') {
        if (letter - '0' > regex->groups)
            refuse("Invalid back reference");
        regex->has_back_references = true;
        emit(RE_REPEAT_GROUP, letter - '0', 0);
    } else if (letter == 'w' || letter == 'W') {
        emit(RE_SET, 2, letter == 'W');
        emit(RE_CLASS, find_class("alnum", strlen("alnum")), 0);
        emit(RE_RANGE, '_', '_');
    } else if (letter == 's' || letter == 'S') {
        emit(RE_SET, 1, letter == 'S');
        emit(RE_CLASS, find_class("space", strlen("space")), 0);
    } else if (isascii(letter) && strchr(assertions, letter)) {
        emit(RE_ASSERT, strchr(assertions, letter) - assertions, 0);
    } else {
        emit(RE_CHARACTER, letter, 0);
    }
}

static bool at_end_of_branch(void)
{
    return !*cursor || sees('|') || (sees(')') && (depth > 0 || !(flags & REGEX_EXTENDED)));
}

static void parse_atom(void)
{
    int control = take_control();
    if (control >= 0) {
        emit(RE_CHARACTER, control, 0);
        return;
    }
    if (takes('(')) {
        parse_group();
        return;
    }
    int character = take_character();
    if (character == '\\')
        parse_escape();
    else if (character == '[')
        parse_set();
    else if (character == '.')
        emit(RE_ANY, 0, 0);
    else if (character == '^' && (flags & REGEX_EXTENDED))
        emit(RE_ASSERT, AT_START, 0);
    else if (character == '$' && ((flags & REGEX_EXTENDED) || at_end_of_branch()))
        emit(RE_ASSERT, AT_END, 0);
    else
        emit(RE_CHARACTER, character, 0);
}

// Reads what follows "{". In an extended expression, anything ill formed leaves "{" as text.
static bool parse_interval(int *least, int *most)
{
    const int most_digits = 9;
    const char *brace = cursor - 1;
    *least = read_digits(&cursor, 10, most_digits);
    *most = *least;
    bool has_comma = *cursor == ',';
    if (has_comma) {
        cursor++;
        *most = read_digits(&cursor, 10, most_digits);
        *least = *least < 0 ? 0 : *least;
    }
    bool is_closed = takes('}');
    if (!is_closed && (flags & REGEX_EXTENDED)) {
        cursor = brace;
        return false;
    }
    if (!is_closed && !strstr(cursor, "\\}"))
        refuse("Unmatched \\{");
    if (!is_closed || *least < 0 || (*most != UNBOUNDED && *most < *least))
        refuse("Invalid content of \\{\\}");
    if (*least > MAX_REPEAT || *most > MAX_REPEAT)
        refuse("Regular expression too big");
    return true;
}

static bool parse_repetition(int *least, int *most)
{
    *least = sees('+');
    *most = sees('?') ? 1 : UNBOUNDED;
    if (*cursor == '*') {
        cursor++;
        return true;
    }
    return takes('+') || takes('?') || (takes('{') && parse_interval(least, most));
}

static void emit_piece(const struct regex_step *piece, int length)
{
    for (int i = 0; i < length; i++)
        emit(piece[i].operation, piece[i].value, piece[i].other);
}

// Replaces the steps from `start` on with `least` copies, then a loop or optional copies.
static void repeat(int start, int least, int most)
{
    static struct regex_step *piece;
    int length = regex->count - start;
    piece = resize(piece, length, sizeof *piece);
    memcpy(piece, regex->steps + start, length * sizeof *piece);
    regex->count = start;
    for (int i = 0; i < least; i++)
        emit_piece(piece, length);
    if (most == UNBOUNDED) {
        emit(RE_TRY, length + 2, 0);
        emit_piece(piece, length);
        emit(RE_JUMP, -length - 1, 0);
    }
    if ((long long)(most - least) * (length + 1) > MAX_STEPS)
        refuse("Regular expression too big");
    for (int left = most - least; left > 0; left--) {
        emit(RE_TRY, left * (length + 1), 0);
        emit_piece(piece, length);
    }
}

static void parse_branch(void)
{
    if (*cursor == '^') {
        cursor++;
        emit(RE_ASSERT, AT_START, 0);
    }
    while (!at_end_of_branch()) {
        int start = regex->count;
        // With nothing before it, an operator repeats nothing if extended, and is text if basic.
        if (!(flags & REGEX_EXTENDED) || !strchr("*+?", *cursor))
            parse_atom();
        for (int least, most; parse_repetition(&least, &most);)
            repeat(start, least, most);
    }
}

static void parse_alternatives(void)
{
    int start = regex->count;
    parse_branch();
    while (takes('|')) {
        insert(start, RE_TRY, regex->count - start + 2, 0);
        int jump = regex->count;
        emit(RE_JUMP, 0, 0);
        parse_branch();
        regex->steps[jump].value = regex->count - jump;
    }
}

static void parse_pattern(void)
{
    bool is_bounded = flags & (REGEX_WHOLE_LINE | REGEX_WHOLE_WORD);
    if (is_bounded)
        emit(RE_ASSERT, flags & REGEX_WHOLE_LINE ? AT_START : NOT_AFTER_WORD, 0);
    while ((flags & REGEX_LITERAL) && *cursor)
        emit(RE_CHARACTER, take_character(), 0);
    parse_alternatives();
    if (*cursor)
        refuse("Unmatched ) or \\)");
    if (is_bounded)
        emit(RE_ASSERT, flags & REGEX_WHOLE_LINE ? AT_END : NOT_BEFORE_WORD, 0);
    emit(RE_ACCEPT, 0, 0);
}

const char *regex_compile(struct regex *result, const char *pattern, int pattern_flags)
{
    regex = result;
    cursor = pattern;
    flags = pattern_flags;
    depth = 0;
    *regex = (struct regex){.ignore_case = flags & REGEX_IGNORE_CASE};
    if (setjmp(on_problem))
        return problem;
    parse_pattern();
    for (int i = 0; i < regex->count; i++) {
        if (regex->steps[i].operation == RE_TRY)
            regex->steps[i].other = regex->choices++;
    }
    return NULL;
}
