// head and tail: the start or the end of each file, counted in lines or in bytes.

#include "utils.h"

#include <ctype.h>
#include <limits.h>

static bool in_bytes;
static long long count = 10;
static char sign; // what came before the count: head -n -N and tail -n +N count from the other end
static enum { IF_SEVERAL, NEVER, ALWAYS } headers;

// Passes over the first bytes of a file, and prints them if `keep` is set.
static void take_bytes(FILE *file, long long left, bool keep)
{
    while (left > 0 && !feof(file) && !ferror(file)) {
        size_t length = fread(chunk, 1, left < BUFSIZ ? (size_t)left : BUFSIZ, file);
        put(chunk, keep ? length : 0);
        left -= length;
    }
}

static void take_lines(FILE *file, long long left, bool keep)
{
    static struct text line;
    for (bool ended; left > 0 && read_line(file, &line, &ended); left--) {
        put(line.bytes, keep ? line.length : 0);
        put("\n", keep && ended);
    }
}

static void take_start(FILE *file, long long units, bool keep)
{
    if (in_bytes)
        take_bytes(file, units, keep);
    else
        take_lines(file, units, keep);
}

static size_t start_of_last_units(const struct text *text)
{
    if (in_bytes)
        return (long long)text->length > count ? text->length - count : 0;
    size_t start = text->length;
    for (long long lines = 0; lines < count && start > 0; lines++) {
        start--;
        while (start > 0 && text->bytes[start - 1] != '\n')
            start--;
    }
    return start;
}

// Prints the last units of a file, or all but those. Memory follows the count, not the file.
static void split_at_end(FILE *file, bool keep_end)
{
    struct text held = {0};
    size_t limit = CHUNK_SIZE;
    for (bool ended = false; !ended;) {
        text_add(&held, chunk, fread(chunk, 1, sizeof chunk, file));
        ended = feof(file) || ferror(file);
        if (held.length < limit && !ended)
            continue;
        // The last line may be unfinished, but more of it only moves the split later.
        size_t start = start_of_last_units(&held);
        put(held.bytes, keep_end ? 0 : start);
        held.length -= start;
        memmove(held.bytes, held.bytes + start, held.length);
        limit = held.length * 2 + CHUNK_SIZE;
    }
    put(held.bytes, keep_end ? held.length : 0);
    free(held.bytes);
}

static void parse_count(const char *text)
{
    static const char suffixes[] = "KMG";
    sign = *text == '-' || *text == '+' ? *text++ : '\0';
    size_t digits = strspn(text, "0123456789");
    const char *suffix =
        text[digits] ? strchr(suffixes, toupper((unsigned char)text[digits])) : NULL;
    long long unit = suffix ? 1LL << 10 * (suffix - suffixes + 1) : 1;
    if (text[digits + !!suffix] || !parse_number(copy_string(text, digits), &count) ||
        __builtin_mul_overflow(count, unit, &count))
        die("invalid number of %s: %s", in_bytes ? "bytes" : "lines", quote(text));
}

static void run(void (*excerpt)(FILE *file), const char *old_signs)
{
    const char *first = operand_count > 0 ? operands[0] : "";
    if (*first && strchr(old_signs, *first) && isdigit((unsigned char)first[1]))
        parse_count(take_operand() + (*first == '-'));
    for (int option; (option = next_option("c:n:qv", "bytes=c lines=n quiet=q verbose=v"));) {
        if (option_value) {
            in_bytes = option == 'c';
            parse_count(option_value);
        } else {
            headers = option == 'q' ? NEVER : ALWAYS;
        }
    }
    default_to_standard_input();
    const char *gap = "";
    for (char **name = operands; *name; name++) {
        FILE *file = open_input(*name);
        if (!file) {
            complain_errno("cannot open %s for reading", quote(*name));
            continue;
        }
        if (headers == ALWAYS || (headers == IF_SEVERAL && operand_count > 1))
            print("%s==> %s <==\n", gap, file == stdin ? "standard input" : *name);
        gap = "\n";
        excerpt(file);
        if (ferror(file))
            complain_errno("error reading %s", quote(*name));
        close_input(file);
    }
}

static void head(FILE *file)
{
    if (sign == '-')
        split_at_end(file, false);
    else
        take_start(file, count, true);
}

static void tail(FILE *file)
{
    if (sign == '+') {
        take_start(file, count - 1, false);
        take_bytes(file, LLONG_MAX, true);
    } else {
        split_at_end(file, true);
    }
}

void head_main(void)
{
    run(head, "-");
}

void tail_main(void)
{
    run(tail, "-+");
}
