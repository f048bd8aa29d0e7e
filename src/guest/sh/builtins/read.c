// read. It takes one byte at a time, so that the rest of the input is left for the next command.
#include "builtins.h"

#include <errno.h>
#include <unistd.h>

struct line {
    struct text bytes;
    struct text escaped; // for each byte, whether a backslash came before it
    const char *separators;
};

// Returns false if the input ended, or a signal came, before a newline.
static bool read_line(struct line *line, bool raw)
{
    for (bool escaped = false;;) {
        char c;
        ssize_t count = read(STDIN_FILENO, &c, 1);
        check_interrupt();
        if (count < 0 && errno == EINTR && !pending_trap())
            continue;
        if (count <= 0)
            return false;
        if (c == '\n' && !escaped)
            return true;
        bool escapes = c == '\\' && !escaped && !raw;
        if (c && c != '\n' && !escapes) {
            text_put(&line->bytes, c);
            text_put(&line->escaped, escaped);
        }
        escaped = escapes;
    }
}

static bool is_separator(const struct line *line, size_t index)
{
    return index < line->bytes.length && !line->escaped.data[index] &&
           is_one_of(line->bytes.data[index], line->separators);
}

static bool is_space(const struct line *line, size_t index)
{
    return is_separator(line, index) && is_one_of(line->bytes.data[index], DEFAULT_IFS);
}

static size_t skip_spaces(const struct line *line, size_t index)
{
    while (is_space(line, index))
        index++;
    return index;
}

static void assign_fields(const struct line *line, char **names)
{
    size_t start = skip_spaces(line, 0);
    for (; *names; names++) {
        size_t end = start;
        while (end < line->bytes.length && !is_separator(line, end))
            end++;
        size_t next = skip_spaces(line, end);
        if (is_separator(line, next))
            next = skip_spaces(line, next + 1);
        // The last name takes all the remaining fields.
        if (!names[1] && next < line->bytes.length) {
            for (end = line->bytes.length; is_space(line, end - 1);)
                end--;
        }
        set_variable(*names, arena_copy(&scratch, line->bytes.data + start, end - start), 0);
        start = next;
    }
}

int builtin_read(char **arguments)
{
    struct flags flags = parse_flags(arguments, "rp:");
    if (!*flags.operands)
        fail("needs a variable name");
    if (flags.value && isatty(STDIN_FILENO))
        print_error("%s", flags.value);
    struct line line = {.separators = scratch_copy(get_variable_or("IFS", DEFAULT_IFS))};
    bool whole = read_line(&line, has_flag(&flags, 'r'));
    text_string(&line.bytes);
    assign_fields(&line, flags.operands);
    return whole ? 0 : 1;
}
