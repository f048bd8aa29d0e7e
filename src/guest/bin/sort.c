// sort: orders lines, in memory, by bytes or by number.

#include "utils.h"

#include <ctype.h>

#define NO_SEPARATOR (-1)

struct span {
    const char *start;
    const char *end;
};

struct line {
    struct span text;
    struct span first_key; // found once, because most comparisons end with it
};

struct position {
    int field;     // from 1; 0 in `to` means the end of the line
    int character; // from 1; 0 in `to` means the end of the field
    bool skip_blanks;
};

struct key {
    struct position from;
    struct position to;
    bool numeric;
    bool fold;
    bool reverse;
    bool has_own_options;
};

static struct key whole_line = {.from = {1, 1, false}};
static struct key *keys;
static size_t key_count;
static struct line *lines;
static size_t line_count;
static int separator = NO_SEPARATOR;
static bool unique;
static bool stable;

static const char *skip_blanks(const char *at, const char *end)
{
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    return at;
}

// Without a separator, a field is some blanks and then what is not blank.
static const char *end_of_field(const char *at, const char *end)
{
    if (separator == NO_SEPARATOR)
        at = skip_blanks(at, end);
    while (at < end && (separator == NO_SEPARATOR ? *at != ' ' && *at != '\t'
                                                  : (unsigned char)*at != separator))
        at++;
    return at;
}

static const char *locate(struct span line, const struct position *position, bool is_end)
{
    const char *at = line.start;
    for (int field = 1; field < position->field && at < line.end; field++) {
        at = end_of_field(at, line.end);
        at += separator != NO_SEPARATOR && at < line.end;
    }
    if (position->character == 0)
        return end_of_field(at, line.end);
    if (position->skip_blanks)
        at = skip_blanks(at, line.end);
    int offset = position->character - !is_end;
    return offset < line.end - at ? at + offset : line.end;
}

static struct span key_of(struct span line, const struct key *key)
{
    const char *start = locate(line, &key->from, false);
    const char *end = key->to.field ? locate(line, &key->to, true) : line.end;
    return (struct span){start, end < start ? start : end};
}

// A number as its digits, without the zeros that add nothing. So any length compares exactly.
struct number {
    int sign;
    struct span whole;
    struct span fraction;
};

static struct span digits_at(const char *at, const char *end)
{
    struct span digits = {at, at};
    while (digits.end < end && isdigit((unsigned char)*digits.end))
        digits.end++;
    return digits;
}

static struct number number_in(struct span text)
{
    const char *at = skip_blanks(text.start, text.end);
    bool negative = at < text.end && *at == '-';
    for (at += negative; at < text.end && *at == '0';)
        at++;
    struct span whole = digits_at(at, text.end);
    struct span fraction =
        digits_at(whole.end + (whole.end < text.end && *whole.end == '.'), text.end);
    while (fraction.end > fraction.start && fraction.end[-1] == '0')
        fraction.end--;
    bool is_zero = whole.start == whole.end && fraction.start == fraction.end;
    return (struct number){is_zero ? 0 : negative ? -1 : 1, whole, fraction};
}

static int compare_spans(struct span one, struct span other, bool fold)
{
    return compare_bytes(one.start, one.end - one.start, other.start, other.end - other.start,
                         fold);
}

static int compare_numbers(struct number one, struct number other)
{
    if (one.sign != other.sign)
        return one.sign - other.sign;
    int order = (one.whole.end - one.whole.start) - (other.whole.end - other.whole.start);
    order = order ? order : compare_spans(one.whole, other.whole, false);
    order = order ? order : compare_spans(one.fraction, other.fraction, false);
    return order * one.sign;
}

static int compare(const struct line *one, const struct line *other)
{
    for (const struct key *key = keys; key < keys + key_count; key++) {
        struct span left = key == keys ? one->first_key : key_of(one->text, key);
        struct span right = key == keys ? other->first_key : key_of(other->text, key);
        int order = key->numeric ? compare_numbers(number_in(left), number_in(right))
                                 : compare_spans(left, right, key->fold);
        if (order != 0)
            return key->reverse ? -order : order;
    }
    int order = unique || stable ? 0 : compare_spans(one->text, other->text, false);
    return whole_line.reverse ? -order : order;
}

// A merge sort, because equal lines must keep their order and no input may make it slow.
static void sort_lines(struct line *items, size_t count, struct line *spare)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    sort_lines(items, half, spare);
    sort_lines(items + half, count - half, spare);
    memcpy(spare, items, half * sizeof *items);
    for (size_t left = 0, right = half; left < half;) {
        struct line *next = &items[left + right - half];
        bool from_right = right < count && compare(&items[right], &spare[left]) < 0;
        *next = from_right ? items[right++] : spare[left++];
    }
}

static void set_key_option(struct key *key, int letter)
{
    key->numeric |= letter == 'n';
    key->fold |= letter == 'f';
    key->reverse |= letter == 'r';
    key->has_own_options = true;
}

static bool parse_position(const char **text, struct key *key, struct position *position)
{
    const int most_digits = 9;
    position->field = read_digits(text, 10, most_digits);
    if (**text == '.') {
        ++*text;
        position->character = read_digits(text, 10, most_digits);
    }
    for (; **text && strchr("bfnr", **text); ++*text) {
        position->skip_blanks |= **text == 'b';
        set_key_option(key, **text);
    }
    return position->field > 0 && position->character >= 0;
}

static void parse_key(const char *text)
{
    struct key *key = APPEND(keys, key_count);
    *key = (struct key){.from.character = 1};
    bool is_valid = parse_position(&text, key, &key->from) && key->from.character > 0;
    if (is_valid && *text == ',') {
        text++;
        is_valid = parse_position(&text, key, &key->to);
    }
    if (!is_valid || *text)
        die("invalid field specification %s", quote(option_value));
}

static void inherit_options(void)
{
    if (!keys)
        *APPEND(keys, key_count) = whole_line;
    for (struct key *key = keys; key < keys + key_count; key++) {
        if (key->has_own_options)
            continue;
        key->numeric = whole_line.numeric;
        key->fold = whole_line.fold;
        key->reverse = whole_line.reverse;
        key->from.skip_blanks = whole_line.from.skip_blanks;
        key->to.skip_blanks = whole_line.from.skip_blanks;
    }
}

static void load(const char *name)
{
    static struct text line;
    FILE *file = open_input(name);
    if (!file)
        die_errno("cannot read: %s", quote_if_needed(name));
    while (read_line(file, &line, NULL)) {
        const char *start = copy_string(line.bytes, line.length);
        struct span text = {start, start + line.length};
        *APPEND(lines, line_count) = (struct line){text, key_of(text, keys)};
    }
    if (ferror(file))
        die_errno("read failed: %s", quote_if_needed(name));
    close_input(file);
}

static void check_order(void)
{
    failure_status = EXIT_FAILURE;
    for (size_t i = 1; i < line_count; i++) {
        if (compare(&lines[i - 1], &lines[i]) >= !unique)
            die("%s:%zu: disorder: %s", *operands, i + 1, lines[i].text.start);
    }
}

void sort_main(void)
{
    const char *names = "ignore-leading-blanks=b check=c ignore-case=f key=k numeric-sort=n "
                        "output=o reverse=r stable=s field-separator=t unique=u";
    const char *output = NULL;
    bool check = false;
    for (int option; (option = next_option("bcfk:no:rst:u", names));) {
        set_key_option(&whole_line, option);
        whole_line.from.skip_blanks |= option == 'b';
        check |= option == 'c';
        stable |= option == 's';
        unique |= option == 'u';
        output = option == 'o' ? option_value : output;
        if (option == 'k')
            parse_key(option_value);
        if (option == 't' && strlen(option_value) != 1)
            die("multi-character tab %s", quote(option_value));
        separator = option == 't' ? (unsigned char)*option_value : separator;
    }
    inherit_options();
    default_to_standard_input();
    require_operands(1, check ? 1 : ANY_NUMBER, "");
    for (char **name = operands; *name; name++)
        load(*name);
    if (check) {
        check_order();
        return;
    }
    sort_lines(lines, line_count, resize(NULL, line_count / 2, sizeof *lines));
    if (output && !freopen(output, "w", stdout))
        die_errno("open failed: %s", quote_if_needed(output));
    for (size_t i = 0; i < line_count; i++) {
        if (!unique || i == 0 || compare(&lines[i - 1], &lines[i]) != 0)
            put_line(lines[i].text.start, lines[i].text.end - lines[i].text.start);
    }
}
