// $((...)): C's integer expressions on 64 bits, evaluated as they are parsed. Overflow wraps.
#include "shell.h"

enum binary {
    LOGICAL_OR,
    LOGICAL_AND,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    EQUAL,
    NOT_EQUAL,
    AT_MOST,
    AT_LEAST,
    LESS,
    GREATER,
    BIT_OR,
    BIT_XOR,
    BIT_AND,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER,
    NO_BINARY,
};

enum { SHIFT_MASK = 63 };

// Longer signs come first. A higher precedence binds tighter.
static const struct {
    char sign[3];
    char precedence;
    bool assigns; // has a form such as +=
} binaries[NO_BINARY] = {
    [LOGICAL_OR] = {"||", 1, false}, [LOGICAL_AND] = {"&&", 2, false},
    [SHIFT_LEFT] = {"<<", 8, true},  [SHIFT_RIGHT] = {">>", 8, true},
    [EQUAL] = {"==", 6, false},      [NOT_EQUAL] = {"!=", 6, false},
    [AT_MOST] = {"<=", 7, false},    [AT_LEAST] = {">=", 7, false},
    [LESS] = {"<", 7, false},        [GREATER] = {">", 7, false},
    [BIT_OR] = {"|", 3, true},       [BIT_XOR] = {"^", 4, true},
    [BIT_AND] = {"&", 5, true},      [ADD] = {"+", 9, true},
    [SUBTRACT] = {"-", 9, true},     [MULTIPLY] = {"*", 10, true},
    [DIVIDE] = {"/", 10, true},      [REMAINDER] = {"%", 10, true},
};

struct reader {
    const char *expression;
    const char *next;
};

// Throughout, "live" is false in an operand that &&, || or ?: skips. It is parsed to no effect.
static int64_t read_assignment(struct reader *reader, bool live);

static _Noreturn void reject(const struct reader *reader, const char *problem)
{
    fail("arithmetic: %s in \"%s\"", problem, reader->expression);
}

static char peek(struct reader *reader)
{
    while (is_blank(*reader->next) || *reader->next == '\n')
        reader->next++;
    return *reader->next;
}

static bool accept(struct reader *reader, char c)
{
    if (peek(reader) != c)
        return false;
    reader->next++;
    return true;
}

static enum binary peek_binary(struct reader *reader)
{
    char c = peek(reader);
    for (enum binary binary = 0; c && binary < NO_BINARY; binary++) {
        const char *sign = binaries[binary].sign;
        if (sign[0] == c && (!sign[1] || sign[1] == reader->next[1]))
            return binary;
    }
    return NO_BINARY;
}

// Reads a name or a number.
static char *read_token(struct reader *reader)
{
    const char *start = reader->next;
    while (is_name_char(*reader->next))
        reader->next++;
    return arena_copy(&scratch, start, (size_t)(reader->next - start));
}

static int64_t variable_value(const char *name)
{
    const char *value = get_variable(name);
    if (!value && options[OPTION_NOUNSET])
        fail("%s: parameter not set", name);
    int64_t number = 0;
    if (value && !parse_integer(value, 0, &number) && value[strspn(value, DEFAULT_IFS)])
        fail("arithmetic: %s is not a number: %s", name, value);
    return number;
}

static int64_t divide(const struct reader *reader, enum binary binary, int64_t left, int64_t right)
{
    if (right == 0)
        reject(reader, "division by zero");
    if (right == -1) // the one quotient that can overflow
        return binary == DIVIDE ? (int64_t)(0 - (uint64_t)left) : 0;
    return binary == DIVIDE ? left / right : left % right;
}

static int64_t apply(const struct reader *reader, enum binary binary, int64_t left, int64_t right)
{
    switch (binary) {
    case LOGICAL_OR:
        return left || right;
    case LOGICAL_AND:
        return left && right;
    case SHIFT_LEFT:
        return (int64_t)((uint64_t)left << (right & SHIFT_MASK));
    case SHIFT_RIGHT:
        return left >> (right & SHIFT_MASK);
    case EQUAL:
        return left == right;
    case NOT_EQUAL:
        return left != right;
    case AT_MOST:
        return left <= right;
    case AT_LEAST:
        return left >= right;
    case LESS:
        return left < right;
    case GREATER:
        return left > right;
    case BIT_OR:
        return left | right;
    case BIT_XOR:
        return left ^ right;
    case BIT_AND:
        return left & right;
    case ADD:
        return (int64_t)((uint64_t)left + (uint64_t)right);
    case SUBTRACT:
        return (int64_t)((uint64_t)left - (uint64_t)right);
    case MULTIPLY:
        return (int64_t)((uint64_t)left * (uint64_t)right);
    default:
        return divide(reader, binary, left, right);
    }
}

static int64_t read_operand(struct reader *reader, bool live)
{
    check_stack();
    if (accept(reader, '+'))
        return read_operand(reader, live);
    if (accept(reader, '-'))
        return apply(reader, SUBTRACT, 0, read_operand(reader, live));
    if (accept(reader, '!'))
        return !read_operand(reader, live);
    if (accept(reader, '~'))
        return ~read_operand(reader, live);
    int64_t value;
    if (accept(reader, '(')) {
        value = read_assignment(reader, live);
        if (!accept(reader, ')'))
            reject(reader, "missing ')'");
        return value;
    }
    const char *token = read_token(reader);
    if (!*token)
        reject(reader, "missing operand");
    if (!is_digit(*token))
        return live ? variable_value(token) : 0;
    // A number too large to hold is taken as the largest.
    if (!parse_integer(token, 0, &value) && value != INT64_MAX)
        reject(reader, "bad number");
    return value;
}

static int64_t read_binaries(struct reader *reader, int weakest, bool live)
{
    int64_t left = read_operand(reader, live);
    for (;;) {
        enum binary binary = peek_binary(reader);
        if (binary == NO_BINARY || binaries[binary].precedence < weakest)
            return left;
        reader->next += strlen(binaries[binary].sign);
        bool decided = binary == LOGICAL_OR ? left != 0 : binary == LOGICAL_AND && left == 0;
        int64_t right = read_binaries(reader, binaries[binary].precedence + 1, live && !decided);
        left = live ? apply(reader, binary, left, right) : 0;
    }
}

static int64_t read_conditional(struct reader *reader, bool live)
{
    int64_t value = read_binaries(reader, 0, live);
    if (!accept(reader, '?'))
        return value;
    bool is_true = value != 0;
    value = read_assignment(reader, live && is_true);
    if (!accept(reader, ':'))
        reject(reader, "missing ':'");
    int64_t otherwise = read_conditional(reader, live && !is_true);
    return is_true ? value : otherwise;
}

static int64_t read_assignment(struct reader *reader, bool live)
{
    check_stack();
    peek(reader);
    const char *start = reader->next;
    size_t length = name_length(start);
    reader->next += length;
    enum binary binary = length ? peek_binary(reader) : NO_BINARY;
    if (binary != NO_BINARY && binaries[binary].assigns)
        reader->next += strlen(binaries[binary].sign);
    if (!length || binary == EQUAL || *reader->next != '=') {
        reader->next = start;
        return read_conditional(reader, live);
    }
    reader->next++;
    const char *name = arena_copy(&scratch, start, length);
    int64_t value = read_assignment(reader, live);
    if (live && binary != NO_BINARY)
        value = apply(reader, binary, variable_value(name), value);
    if (live)
        set_variable(name, number_string(value), 0);
    return value;
}

int64_t evaluate_arithmetic(const char *expression)
{
    struct reader reader = {expression, expression};
    int64_t value = read_assignment(&reader, true);
    if (peek(&reader))
        reject(&reader, "missing operator");
    return value;
}
