// Error messages, and the quoting of file names within them.

#include "terminal.h"

#include <stdarg.h>

#define QUOTES_KEPT 4

const char *program_name = "utils";
int exit_status;
int failure_status = 1;

static void report(int error, const char *format, va_list arguments)
{
    // Output goes first, so that a shared terminal or pipe shows things in the order they happened.
    fflush(stdout);
    dprintf(STDERR_FILENO, "%s: ", program_name);
    vdprintf(STDERR_FILENO, format, arguments);
    dprintf(STDERR_FILENO, "%s%s\n", error ? ": " : "", error ? strerror(error) : "");
    if (exit_status < failure_status)
        exit_status = failure_status;
}

#define REPORT(error, format)                                                                      \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        report(error, format, arguments);                                                          \
        va_end(arguments);                                                                         \
    } while (0)

bool complain(const char *format, ...)
{
    REPORT(0, format);
    return false;
}

bool complain_errno(const char *format, ...)
{
    REPORT(errno, format);
    return false;
}

// A last message would be lost with the alternate screen. Keeps errno.
static void leave_full_screen(void)
{
    int error = errno;
    fflush(stdout);
    terminal_restore();
    errno = error;
}

void die(const char *format, ...)
{
    leave_full_screen();
    REPORT(0, format);
    exit(failure_status);
}

void die_errno(const char *format, ...)
{
    leave_full_screen();
    REPORT(errno, format);
    exit(failure_status);
}

void die_usage(const char *format, ...)
{
    REPORT(0, format);
    dprintf(STDERR_FILENO, "Try '%s --help' for more information.\n", program_name);
    exit(failure_status);
}

static void add_escape(struct text *quoted, unsigned char byte)
{
    char escape[sizeof "\\377"];
    if (byte >= '\a' && byte <= '\r')
        snprintf(escape, sizeof escape, "\\%c", "abtnvfr"[byte - '\a']);
    else
        snprintf(escape, sizeof escape, "\\%03o", byte);
    text_add_string(quoted, escape);
}

// The length of the printable character at the start of `name`, or 0.
static size_t printable_length(const char *name)
{
    int character;
    size_t length = decode_utf8(name, strnlen(name, MAX_CHARACTER_BYTES), &character);
    return character_width(character) < 0 ? 0 : length;
}

static bool is_printable(const char *name)
{
    while (*name && printable_length(name) > 0)
        name += printable_length(name);
    return !*name;
}

// Spells a name as a shell would read it back: 'two words', 'two'$'\n''lines'.
static void add_single_quoted(struct text *quoted, const char *name)
{
    bool in_escapes = false;
    text_add_byte(quoted, '\'');
    while (*name) {
        size_t length = printable_length(name);
        if (length == 0) {
            text_add_string(quoted, in_escapes ? "" : "'$'");
            add_escape(quoted, *name);
        } else if (*name == '\'') {
            text_add_string(quoted, "'\\''");
        } else {
            text_add_string(quoted, in_escapes ? "''" : "");
            text_add(quoted, name, length);
        }
        in_escapes = length == 0;
        name += length ? length : 1;
    }
    text_add_byte(quoted, '\'');
}

const char *quote(const char *name)
{
    static struct text kept[QUOTES_KEPT];
    static unsigned next;
    int error = errno;
    struct text *quoted = &kept[next++ % QUOTES_KEPT];
    quoted->length = 0;
    if (strchr(name, '\'') && !strpbrk(name, "!\"$&()*;<=>?[\\^`|") && is_printable(name)) {
        text_add_byte(quoted, '"');
        text_add_string(quoted, name);
        text_add_byte(quoted, '"');
    } else {
        add_single_quoted(quoted, name);
    }
    errno = error;
    return quoted->bytes;
}

const char *quote_if_needed(const char *name)
{
    bool special = strchr("#~", *name) || strpbrk(name, " !\"$&'()*;<=>?[\\^`|");
    return special || !is_printable(name) ? quote(name) : name;
}
