// echo and printf.
#include "builtins.h"

#include <errno.h>

enum { WIDEST_FIELD = 1000000 };

struct printer {
    char **arguments;
    int status;
    bool stopped; // by \c
};

struct conversion {
    const char *flags;
    int width;     // negative to pad on the right
    int precision; // negative if there is none
    char letter;
};

// Returns false if the string holds \c.
static bool add_escaped(struct text *text, const char *next)
{
    while (next && *next) {
        if (*next == '\\')
            next = decode_escape(text, next + 1, ESCAPE_ECHO);
        else
            text_put(text, *next++);
    }
    return next != NULL;
}

int builtin_echo(char **arguments)
{
    bool newline = !arguments[1] || !equal(arguments[1], "-n");
    for (arguments += newline ? 1 : 2; *arguments; arguments++) {
        if (!add_escaped(&output, *arguments))
            return 0;
        if (arguments[1])
            text_put(&output, ' ');
    }
    if (newline)
        text_put(&output, '\n');
    return 0;
}

static const char *next_argument(struct printer *printer)
{
    return *printer->arguments ? *printer->arguments++ : "";
}

static void check_number(struct printer *printer, const char *argument, const char *end)
{
    if (*end || errno == ERANGE) {
        warn("%s: %s", argument, *end ? "bad number" : "out of range");
        printer->status = 1;
    }
}

// A leading quote asks for the code of the character after it.
static bool is_character(const char *argument, int *code)
{
    if (!is_one_of(*argument, "'\""))
        return false;
    utf8_decode(argument + 1, code);
    *code -= *code >= UTF8_INVALID ? UTF8_INVALID : 0;
    return true;
}

static long long next_integer(struct printer *printer, bool is_signed)
{
    const char *argument = next_argument(printer);
    int code;
    if (is_character(argument, &code))
        return code;
    char *end;
    errno = 0;
    long long value =
        is_signed ? strtoll(argument, &end, 0) : (long long)strtoull(argument, &end, 0);
    check_number(printer, argument, end);
    return value;
}

static double next_real(struct printer *printer)
{
    const char *argument = next_argument(printer);
    int code;
    if (is_character(argument, &code))
        return code;
    char *end;
    errno = 0;
    double value = strtod(argument, &end);
    check_number(printer, argument, end);
    return value;
}

// Reads a width or a precision.
static int read_size(struct printer *printer, const char **format)
{
    long long size = 0;
    if (**format == '*') {
        ++*format;
        size = next_integer(printer, true);
    } else {
        while (is_digit(**format) && size <= WIDEST_FIELD)
            size = size * 10 + (*(*format)++ - '0');
    }
    if (size > WIDEST_FIELD || size < -WIDEST_FIELD)
        fail("a field may be at most %d wide", WIDEST_FIELD);
    return (int)size;
}

static const char *read_conversion(struct printer *printer, const char *format,
                                   struct conversion *conversion)
{
    conversion->flags = arena_copy(&scratch, format, strspn(format, "-+ #0"));
    format += strlen(conversion->flags);
    conversion->width = read_size(printer, &format);
    if (strchr(conversion->flags, '-'))
        conversion->width = -abs(conversion->width);
    conversion->precision = -1;
    if (*format == '.') {
        format++;
        conversion->precision = read_size(printer, &format);
    }
    conversion->letter = *format;
    if (!is_one_of(*format, "sbcdiouxXaAeEfFgG"))
        fail("%%%.1s: unknown conversion", format);
    return format + 1;
}

// The bytes may include NUL.
static void print_bytes(const struct conversion *conversion, const char *bytes, size_t length)
{
    if (conversion->precision >= 0 && length > (size_t)conversion->precision)
        length = (size_t)conversion->precision;
    size_t width = (size_t)abs(conversion->width);
    size_t padding = width > length ? width - length : 0;
    text_repeat(&output, ' ', conversion->width > 0 ? padding : 0);
    text_append(&output, bytes, length);
    text_repeat(&output, ' ', conversion->width < 0 ? padding : 0);
}

static void print_number(struct printer *printer, const struct conversion *conversion)
{
    bool is_integer = is_one_of(conversion->letter, "diouxX");
    struct text format = {0};
    text_format(&format, "%%%s*", conversion->flags);
    if (conversion->precision >= 0)
        text_format(&format, ".%d", conversion->precision);
    text_format(&format, "%s%c", is_integer ? "ll" : "", conversion->letter);
    if (is_integer)
        print(text_string(&format), conversion->width,
              next_integer(printer, is_one_of(conversion->letter, "di")));
    else
        print(text_string(&format), conversion->width, next_real(printer));
}

static void convert(struct printer *printer, const struct conversion *conversion)
{
    if (!is_one_of(conversion->letter, "sbc")) {
        print_number(printer, conversion);
        return;
    }
    const char *argument = next_argument(printer);
    if (conversion->letter == 'b') {
        struct text decoded = {0};
        printer->stopped = !add_escaped(&decoded, argument);
        print_bytes(conversion, decoded.data, decoded.length);
    } else {
        int code;
        print_bytes(conversion, argument,
                    conversion->letter == 'c' ? utf8_decode(argument, &code) : strlen(argument));
    }
}

static void print_format(struct printer *printer, const char *format)
{
    while (*format && !printer->stopped) {
        if (*format == '\\') {
            format = decode_escape(&output, format + 1, ESCAPE_FORMAT);
        } else if (*format != '%' || format[1] == '%') {
            text_put(&output, *format);
            format += *format == '%' ? 2 : 1;
        } else {
            struct conversion conversion;
            format = read_conversion(printer, format + 1, &conversion);
            convert(printer, &conversion);
        }
    }
}

int builtin_printf(char **arguments)
{
    char **operands = parse_flags(arguments, "").operands;
    if (!*operands)
        fail("needs a format");
    // The format is used again for as long as it takes arguments and some are left.
    struct printer printer = {.arguments = operands + 1};
    do {
        print_format(&printer, *operands);
    } while (*printer.arguments && printer.arguments != operands + 1 && !printer.stopped);
    return printer.status;
}
