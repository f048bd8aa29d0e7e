// uniq: drops or counts repeated lines that are next to each other.

#include "utils.h"

static bool counted;
static bool show_single = true;
static bool show_repeated = true;
static bool fold;
static const char *output;
static long long skipped_fields;
static long long skipped_bytes;

static size_t start_of_key(const struct text *line)
{
    size_t at = 0;
    for (long long field = 0; field < skipped_fields && line->bytes[at]; field++) {
        at += strspn(line->bytes + at, " \t");
        at += strcspn(line->bytes + at, " \t");
    }
    return skipped_bytes < (long long)(line->length - at) ? at + (size_t)skipped_bytes
                                                          : line->length;
}

static bool are_alike(const struct text *one, const struct text *other)
{
    size_t left = start_of_key(one);
    size_t right = start_of_key(other);
    return compare_bytes(one->bytes + left, one->length - left, other->bytes + right,
                         other->length - right, fold) == 0;
}

static void put_group(const struct text *line, unsigned long count)
{
    if (count == 0 || !(count == 1 ? show_single : show_repeated))
        return;
    if (counted)
        print("%7lu ", count);
    put_line(line->bytes, line->length);
}

static void filter(FILE *file, const char *name)
{
    (void)name;
    static struct text first;
    static struct text line;
    if (output && !freopen(output, "w", stdout))
        die_errno("%s", quote_if_needed(output));
    unsigned long count = 0;
    for (; read_line(file, &line, NULL); count++) {
        if (count == 0 || !are_alike(&first, &line)) {
            put_group(&first, count);
            text_swap(&first, &line);
            count = 0;
        }
    }
    put_group(&first, count);
}

void uniq_main(void)
{
    const char *names = "count=c repeated=d skip-fields=f ignore-case=i skip-chars=s unique=u";
    for (int option; (option = next_option("cdf:is:u", names));) {
        counted |= option == 'c';
        show_single &= option != 'd';
        show_repeated &= option != 'u';
        fold |= option == 'i';
        if (option == 'f')
            skipped_fields = number_or_die(option_value, "invalid number of fields to skip");
        if (option == 's')
            skipped_bytes = number_or_die(option_value, "invalid number of bytes to skip");
    }
    require_operands(0, 2, "");
    if (operand_count == 2) {
        output = strcmp(operands[1], "-") == 0 ? NULL : operands[1];
        operands[--operand_count] = NULL;
    }
    for_each_input(filter);
}
