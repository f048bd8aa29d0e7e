// cut: picks bytes or fields from each line.

#include "utils.h"

struct range {
    size_t first;
    size_t last;
};

static struct range *ranges;
static size_t range_count;
static bool by_field;
static bool only_delimited;
static char delimiter = '\t';

static size_t read_position(const char **list, size_t otherwise)
{
    const int most_digits = 9;
    int position = read_digits(list, 10, most_digits);
    if (position == 0)
        die_usage("%s are numbered from 1", by_field ? "fields" : "byte/character positions");
    return position < 0 ? otherwise : (size_t)position;
}

static void parse_list(const char *list)
{
    do {
        const char *start = list;
        struct range *range = APPEND(ranges, range_count);
        range->first = read_position(&list, 1);
        range->last = range->first;
        if (*list == '-') {
            list++;
            range->last = read_position(&list, SIZE_MAX);
        }
        if (*list && *list != ',')
            die_usage("invalid %s %s", by_field ? "field value" : "byte/character position",
                      quote(list));
        if (list == start)
            die_usage("%s are numbered from 1", by_field ? "fields" : "byte/character positions");
        if (list == start + 1 && *start == '-')
            die_usage("invalid range with no endpoint: -");
        if (range->last < range->first)
            die_usage("invalid decreasing range");
    } while (*list++);
}

static bool is_selected(size_t position)
{
    for (size_t i = 0; i < range_count; i++) {
        if (position >= ranges[i].first && position <= ranges[i].last)
            return true;
    }
    return false;
}

static void put_fields(const char *start, const char *end)
{
    bool is_first = true;
    for (size_t field = 1; start <= end; field++) {
        const char *found = memchr(start, delimiter, end - start);
        const char *stop = found ? found : end;
        if (is_selected(field)) {
            put(&delimiter, !is_first);
            put(start, stop - start);
            is_first = false;
        }
        start = stop + 1;
    }
}

static void cut(FILE *file, const char *name)
{
    (void)name;
    static struct text line;
    while (read_line(file, &line, NULL)) {
        if (!by_field) {
            for (size_t i = 0; i < line.length; i++)
                put(line.bytes + i, is_selected(i + 1));
        } else if (memchr(line.bytes, delimiter, line.length)) {
            put_fields(line.bytes, line.bytes + line.length);
        } else if (only_delimited) {
            continue;
        } else {
            put(line.bytes, line.length);
        }
        put_byte('\n');
    }
}

void cut_main(void)
{
    const char *names = "bytes=b characters=c delimiter=d fields=f only-delimited=s";
    bool has_delimiter = false;
    for (int option; (option = next_option("b:c:d:f:s", names));) {
        if (option == 's') {
            only_delimited = true;
        } else if (option == 'd') {
            if (strlen(option_value) > 1)
                die_usage("the delimiter must be a single character");
            delimiter = *option_value;
            has_delimiter = true;
        } else {
            if (ranges)
                die_usage("only one list may be specified");
            by_field = option == 'f';
            parse_list(option_value);
        }
    }
    if (!ranges)
        die_usage("you must specify a list of bytes, characters, or fields");
    if (!by_field && has_delimiter)
        die_usage("an input delimiter may be specified only when operating on fields");
    if (!by_field && only_delimited)
        die_usage("suppressing non-delimited lines makes sense\n\tonly when operating on fields");
    for_each_input(cut);
}
