// seq: counts. Numbers are exact decimals, held as integers times a power of ten.

#include "utils.h"

#include <ctype.h>

#define MAX_PLACES 18
#define NUMBER_SIZE 48

static int places_in(const char *number)
{
    const char *point = strchr(number, '.');
    return point ? strlen(point + 1) : 0;
}

static int larger(int one, int other)
{
    return one > other ? one : other;
}

// As it was written, with its minus sign and leading zeros. ".5" is printed with a zero.
static int width_before_point(const char *number)
{
    int sign = *number == '-';
    return sign + larger(strspn(number + (sign || *number == '+'), "0123456789"), 1);
}

static long long parse(const char *number, int places)
{
    long long value;
    if (places > MAX_PLACES || !parse_decimal(number, places, &value))
        die_usage("invalid floating point argument: %s", quote(number));
    return value;
}

// Spells a number backwards from `end`, padded with zeros to `width`, and returns its start.
static char *spell(char *end, long long value, bool negative, int places, int width)
{
    char *start = end;
    unsigned long long left = llabs(value);
    for (int digit = 0; left > 0 || digit <= places || end - start + negative < width; digit++) {
        if (digit == places && places > 0)
            *--start = '.';
        // Dividing 64 bits is a slow library call on this processor.
        unsigned long long rest = left > UINT32_MAX ? left / 10 : (uint32_t)left / 10;
        *--start = '0' + (left - rest * 10);
        left = rest;
    }
    if (negative)
        *--start = '-';
    return start;
}

// A negative number would be taken for an option, so it goes through the parser disguised.
static void swap_signs(char from, char to)
{
    for (char **argument = operands; *argument; argument++) {
        if (**argument == from && (isdigit((unsigned char)(*argument)[1]) || (*argument)[1] == '.'))
            **argument = to;
    }
}

void seq_main(void)
{
    const char *separator = "\n";
    bool equal_width = false;
    swap_signs('-', '\a');
    while (next_option("s:w", "separator=s equal-width=w")) {
        separator = option_value ? option_value : separator;
        equal_width |= !option_value;
    }
    swap_signs('\a', '-');
    require_operands(1, 3, "operand");
    const char *first = operand_count > 1 ? operands[0] : "1";
    const char *increment = operand_count > 2 ? operands[1] : "1";
    const char *limit = operands[operand_count - 1];

    int places = larger(places_in(first), places_in(increment));
    long long value = parse(first, places);
    long long step = parse(increment, places);
    long long last = parse(limit, places);
    if (step == 0)
        die_usage("invalid Zero increment value: %s", quote(increment));
    // Dropping the limit's extra digits moved it towards zero, which must not let one more in.
    const char *dropped = limit + strlen(limit) - larger(places_in(limit) - places, 0);
    if (dropped[strspn(dropped, "0")] && (*limit == '-') == (step > 0))
        last += step > 0 ? -1 : 1;

    int width = larger(width_before_point(first), width_before_point(limit));
    width = equal_width ? width + (places > 0) + places : 0;
    int size = larger(width, NUMBER_SIZE);
    char *end = (char *)resize(NULL, size, 1) + size;
    bool negative = *first == '-'; // a first number of -0 keeps its sign
    for (bool more = step > 0 ? value <= last : value >= last; more; negative = value < 0) {
        const char *start = spell(end, value, negative, places, width);
        put(start, end - start);
        more = !__builtin_add_overflow(value, step, &value) &&
               (step > 0 ? value <= last : value >= last);
        put_string(more ? separator : "\n");
    }
}
