// Finding a pattern: an extended regular expression in less, and a basic one in more.

#include "../lib/regex.h"
#include "less.h"

static struct regex regex;
static bool is_set;
static struct text plain; // the line being searched, without its colours

// With -i, a capital letter in the pattern makes case count again.
const char *search_set(const char *pattern)
{
    bool has_capital = strpbrk(pattern, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    int flags = settings.is_more ? 0 : REGEX_EXTENDED;
    if (settings.ignores_case && (settings.is_more || !has_capital))
        flags |= REGEX_IGNORE_CASE;
    struct regex compiled = {0};
    const char *problem = regex_compile(&compiled, pattern, flags);
    if (!problem) {
        free(regex.steps);
        regex = compiled;
        is_set = true;
    }
    return problem;
}

bool search_is_set(void)
{
    return is_set;
}

void search_in(const struct text *line)
{
    if (!is_set)
        return;
    size_t start = 0;
    plain.length = 0;
    for (size_t at = 0; settings.shows_colours && at < line->length; at++) {
        size_t length = colour_length(line->bytes + at);
        if (length > 0) {
            text_add(&plain, line->bytes + start, at - start);
            start = at + length;
        }
    }
    text_add(&plain, line->bytes + start, line->length - start);
}

// An empty match has nothing to show, and is passed over.
bool search_next(size_t from, struct span *match)
{
    struct regex_match found;
    while (is_set && from < plain.length && regex_search(&regex, &plain, from, &found)) {
        *match = (struct span){found.bounds[0], found.bounds[1]};
        if (match->from < match->to)
            return true;
        if (match->to == plain.length)
            break;
        int character;
        from =
            match->to + decode_utf8(plain.bytes + match->to, plain.length - match->to, &character);
    }
    return false;
}

// Moves to the nearest line that matches, which may be the one given. SIZE_MAX is before the first.
bool search_lines(size_t *line, bool forward)
{
    for (const struct text *text;
         *line != SIZE_MAX && !interrupted && (text = input_line(*line));) {
        search_in(text);
        if (regex_search(&regex, &plain, 0, NULL))
            return true;
        *line += forward ? 1 : -1;
    }
    return false;
}
