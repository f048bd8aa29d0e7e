// tr: translates, deletes and squeezes bytes.

#include "lib/regex.h"

#include <ctype.h>

#define BYTE_VALUES 256

static unsigned char translation[BYTE_VALUES];
static bool deleted[BYTE_VALUES];
static bool squeezed[BYTE_VALUES];

static int take_byte(const char **cursor)
{
    unsigned char byte = *(*cursor)++;
    if (byte != '\\' || !**cursor)
        return byte;
    int octal = read_digits(cursor, 8, **cursor > '3' ? 2 : 3);
    if (octal >= 0)
        return octal;
    byte = *(*cursor)++;
    return escaped_control(byte) ? escaped_control(byte) : byte;
}

static bool take_class(const char **cursor, struct text *set)
{
    const char *end = strncmp(*cursor, "[:", 2) == 0 ? strstr(*cursor + 2, ":]") : NULL;
    if (!end)
        return false;
    const char *name = copy_string(*cursor + 2, end - *cursor - 2);
    int class = find_class(name, strlen(name));
    if (class < 0)
        die("invalid character class %s", quote(name));
    for (int byte = 0; isascii(byte); byte++) {
        if (is_in_class(class, byte))
            text_add_byte(set, byte);
    }
    *cursor = end + 2;
    return true;
}

static struct text expand(const char *cursor, size_t wanted);

// Reads [=c=], [c*N] or [c*]. The last fills the set up to the length that is wanted.
static bool take_repeat(const char **cursor, struct text *set, size_t wanted)
{
    const int most_digits = 6;
    const char *at = *cursor + 1;
    if (**cursor != '[' || !*at)
        return false;
    bool is_equivalence = at[0] == '=' && at[1] && at[1] != '*';
    at += is_equivalence;
    int byte = take_byte(&at);
    if (*at++ != (is_equivalence ? '=' : '*'))
        return false;
    long count = is_equivalence ? 1 : read_digits(&at, *at == '0' ? 8 : 10, most_digits);
    if (*at++ != ']')
        return false;
    if (count <= 0)
        count = (long)wanted - (long)(set->length + expand(at, 0).length);
    for (; count > 0; count--)
        text_add_byte(set, byte);
    *cursor = at;
    return true;
}

static struct text expand(const char *cursor, size_t wanted)
{
    struct text set = {0};
    while (*cursor) {
        if (take_class(&cursor, &set) || take_repeat(&cursor, &set, wanted))
            continue;
        int first = take_byte(&cursor);
        int last = first;
        if (cursor[0] == '-' && cursor[1]) {
            cursor++;
            last = take_byte(&cursor);
        }
        if (last < first)
            die("range-endpoints of '%c-%c' are in reverse collating sequence order", first, last);
        while (first <= last)
            text_add_byte(&set, first++);
    }
    return set;
}

static void mark(bool table[BYTE_VALUES], struct text set)
{
    for (size_t i = 0; i < set.length; i++)
        table[(unsigned char)set.bytes[i]] = true;
}

static struct text complement_of(struct text set)
{
    bool present[BYTE_VALUES] = {false};
    struct text others = {0};
    mark(present, set);
    for (int byte = 0; byte < BYTE_VALUES; byte++) {
        if (!present[byte])
            text_add_byte(&others, byte);
    }
    return others;
}

static void set_translation(struct text from, struct text to, bool truncate)
{
    if (to.length == 0 && from.length > 0 && !truncate)
        die("when not truncating set1, string2 must be non-empty");
    for (size_t i = 0; i < from.length && (i < to.length || !truncate); i++)
        translation[(unsigned char)from.bytes[i]] = to.bytes[i < to.length ? i : to.length - 1];
}

static void filter(void)
{
    int previous = EOF;
    ssize_t length;
    while ((length = read(STDIN_FILENO, chunk, sizeof chunk)) > 0) {
        size_t kept = 0;
        for (ssize_t i = 0; i < length; i++) {
            unsigned char byte = translation[(unsigned char)chunk[i]];
            if (deleted[byte] || (squeezed[byte] && byte == previous))
                continue;
            chunk[kept++] = byte;
            previous = byte;
        }
        put(chunk, kept);
    }
    if (length < 0)
        die_errno("read error");
}

void tr_main(void)
{
    const char *names = "complement=c delete=d squeeze-repeats=s truncate-set1=t";
    bool complement = false;
    bool delete = false;
    bool squeeze = false;
    bool truncate = false;
    for (int option; (option = next_option("+cCdst", names));) {
        complement |= option == 'c' || option == 'C';
        delete |= option == 'd';
        squeeze |= option == 's';
        truncate |= option == 't';
    }
    require_operands(delete == squeeze ? 2 : 1, delete &&!squeeze ? 1 : 2, "operand");
    struct text first = complement ? complement_of(expand(operands[0], 0)) : expand(operands[0], 0);
    struct text last = operand_count == 2 ? expand(operands[1], first.length) : first;
    for (int byte = 0; byte < BYTE_VALUES; byte++)
        translation[byte] = byte;
    if (delete)
        mark(deleted, first);
    else if (operand_count == 2)
        set_translation(first, last, truncate);
    if (squeeze)
        mark(squeezed, last);
    filter();
}
