// Reading the files that operands name, and writing to standard output.

#include "../utils.h"

#include <stdarg.h>

char chunk[CHUNK_SIZE];

static NO_RETURN void write_failed(void)
{
    die_errno("write error");
}

void put(const char *bytes, size_t length)
{
    if (length > 0 && fwrite(bytes, 1, length, stdout) != length)
        write_failed();
}

void put_string(const char *string)
{
    put(string, strlen(string));
}

void put_byte(int byte)
{
    if (putchar((unsigned char)byte) == EOF)
        write_failed();
}

void put_line(const char *bytes, size_t length)
{
    put(bytes, length);
    put_byte('\n');
}

void print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    if (ferror(stdout))
        write_failed();
}

void flush_output(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        write_failed();
}

bool write_all(int fd, const char *bytes, size_t length)
{
    while (length > 0) {
        ssize_t written = write(fd, bytes, length);
        if (written < 0)
            return false;
        bytes += written;
        length -= written;
    }
    return true;
}

// Reads a line and drops its newline. `had_newline` may be NULL.
bool read_line(FILE *file, struct text *line, bool *had_newline)
{
    // A terminal would wait for a second Ctrl+D if it were read again.
    ssize_t length = feof(file) ? -1 : getline(&line->bytes, &line->capacity, file);
    if (length < 0)
        return false;
    bool ended = line->bytes[length - 1] == '\n';
    line->length = length - ended;
    line->bytes[line->length] = '\0';
    if (had_newline)
        *had_newline = ended;
    return true;
}

FILE *open_input(const char *name)
{
    return strcmp(name, "-") == 0 ? stdin : fopen(name, "r");
}

void close_input(FILE *file)
{
    if (file == stdin)
        clearerr(file);
    else
        fclose(file);
}

void default_to_standard_input(void)
{
    static char *standard_input[] = {"-", NULL};
    if (operand_count == 0) {
        operands = standard_input;
        operand_count = 1;
    }
}

void for_each_input(void (*use)(FILE *file, const char *name))
{
    default_to_standard_input();
    for (char **name = operands; *name; name++) {
        FILE *file = open_input(*name);
        if (file)
            use(file, *name);
        if (!file || ferror(file))
            complain_errno("%s", quote_if_needed(*name));
        if (file)
            close_input(file);
    }
}
