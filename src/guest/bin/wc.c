// wc: counts lines, words, characters and bytes.

#include "utils.h"

#define WIDTH_FOR_STREAMS 7

enum { LINES, WORDS, CHARACTERS, BYTES, COUNTERS };

static bool shown[COUNTERS];
static unsigned long long totals[COUNTERS];
static int width = 1;
static bool has_names;

static void put_counts(const unsigned long long counts[COUNTERS], const char *name)
{
    const char *gap = "";
    for (int i = 0; i < COUNTERS; i++) {
        if (shown[i]) {
            print("%s%*llu", gap, width, counts[i]);
            gap = " ";
        }
    }
    if (has_names)
        print(" %s", name);
    put_byte('\n');
}

static void count_chunk(const char *bytes, size_t length, unsigned long long counts[COUNTERS],
                        bool *in_word)
{
    counts[BYTES] += length;
    if (!shown[LINES] && !shown[WORDS] && !shown[CHARACTERS])
        return;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = bytes[i];
        bool is_continuation = (byte & 0xc0) == 0x80;
        counts[CHARACTERS] += !is_continuation;
        if (byte > ' ' && byte != 0x7f) {
            counts[WORDS] += !*in_word;
            *in_word = true;
        } else if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
            counts[LINES] += byte == '\n';
            *in_word = false;
        }
    }
}

static void count(FILE *file, const char *name)
{
    unsigned long long counts[COUNTERS] = {0};
    bool in_word = false;
    ssize_t length;
    while ((length = read(fileno(file), chunk, sizeof chunk)) > 0)
        count_chunk(chunk, length, counts, &in_word);
    if (length < 0)
        complain_errno("%s", quote_if_needed(name));
    put_counts(counts, name);
    for (int i = 0; i < COUNTERS; i++)
        totals[i] += counts[i];
}

// No count can exceed the bytes in all the files, so that number's width suits every column.
static void choose_width(void)
{
    unsigned long long bytes = 0;
    int least = 1;
    for (char **name = operands; *name; name++) {
        struct stat status;
        if ((strcmp(*name, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(*name, &status)) < 0)
            continue;
        if (S_ISREG(status.st_mode))
            bytes += status.st_size;
        else
            least = WIDTH_FOR_STREAMS;
    }
    for (; bytes >= 10; bytes /= 10)
        width++;
    width = width < least ? least : width;
}

void wc_main(void)
{
    static const char letters[] = "lwmc"; // in the order of the counters
    for (int option; (option = next_option(letters, "lines=l words=w chars=m bytes=c"));)
        shown[strchr(letters, option) - letters] = true;
    int columns = shown[LINES] + shown[WORDS] + shown[CHARACTERS] + shown[BYTES];
    if (columns == 0)
        shown[LINES] = shown[WORDS] = shown[BYTES] = true;
    has_names = operand_count > 0;
    default_to_standard_input();
    if (columns != 1 || operand_count > 1)
        choose_width();
    for_each_input(count);
    if (operand_count > 1)
        put_counts(totals, "total");
}
