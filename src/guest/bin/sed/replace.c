// The s and y commands.

#include "sed.h"

#include <ctype.h>

static struct text result;

// The case that \U, \L and \E set for what follows, and \u and \l for the next letter only.
static char lasting_case;
static char next_case;

size_t character_size(const char *bytes)
{
    int character;
    return decode_utf8(bytes, strnlen(bytes, MAX_CHARACTER_BYTES), &character);
}

bool sed_search(struct regex *regex, const struct text *text, size_t from,
                struct regex_match *match)
{
    static const struct regex *last_used;
    last_used = regex ? regex : last_used;
    if (!last_used)
        die("no previous regular expression");
    return regex_search(last_used, text, from, match);
}

static void add_in_case(const char *bytes, size_t length)
{
    size_t start = result.length;
    text_add(&result, bytes, length);
    for (size_t i = start; i < result.length && (next_case || lasting_case); i++) {
        unsigned char byte = result.bytes[i];
        bool upper = next_case ? next_case == 'u' : lasting_case == 'U';
        result.bytes[i] = upper ? toupper(byte) : tolower(byte);
        next_case = 0;
    }
}

static void add_group(const struct text *space, const struct regex_match *match, int group)
{
    size_t start = match->bounds[group * 2];
    size_t end = match->bounds[group * 2 + 1];
    if (end != REGEX_UNSET)
        add_in_case(space->bytes + start, end - start);
}

static void add_replacement(const char *at, const struct text *space,
                            const struct regex_match *match)
{
    lasting_case = 0;
    next_case = 0;
    while (*at) {
        char byte = *at++;
        if (byte == '&') {
            add_group(space, match, 0);
            continue;
        }
        if (byte != '\\') {
            add_in_case(&byte, 1);
            continue;
        }
        byte = *at++;
        if (isdigit((unsigned char)byte))
            add_group(space, match, byte - '0');
        else if (strchr("ULE", byte))
            lasting_case = byte == 'E' ? 0 : byte;
        else if (byte == 'u' || byte == 'l')
            next_case = byte;
        else if (byte == 'x' && isxdigit((unsigned char)*at))
            text_add_byte(&result, read_digits(&at, 16, 2));
        else
            text_add_byte(&result,
                          byte != 'b' && escaped_control(byte) ? escaped_control(byte) : byte);
    }
}

bool substitute(const struct command *command, struct text *space)
{
    struct regex_match match;
    size_t copied = 0;
    size_t previous_end = REGEX_UNSET;
    long count = 0;
    result.length = 0;
    for (size_t from = 0;
         from <= space->length && sed_search(command->regex, space, from, &match);) {
        size_t start = match.bounds[0];
        size_t end = match.bounds[1];
        from = end > start ? end : end + character_size(space->bytes + end);
        // An empty match that touches the previous match does not count.
        if (end == previous_end)
            continue;
        previous_end = end;
        if (++count < command->number)
            continue;
        text_add(&result, space->bytes + copied, start - copied);
        add_replacement(command->text, space, &match);
        copied = end;
        if (!command->global)
            break;
    }
    if (count < command->number)
        return false;
    text_add(&result, space->bytes + copied, space->length - copied);
    text_swap(space, &result);
    return true;
}

void transliterate(const struct command *command, struct text *space)
{
    text_set(&result, "", 0);
    for (const char *at = space->bytes; at < space->bytes + space->length;) {
        size_t size = character_size(at);
        const char *from = command->letters;
        const char *to = command->text;
        while (*from && (character_size(from) != size || memcmp(from, at, size) != 0)) {
            from += character_size(from);
            to += character_size(to);
        }
        text_add(&result, *from ? to : at, *from ? character_size(to) : size);
        at += size;
    }
    text_swap(space, &result);
}
