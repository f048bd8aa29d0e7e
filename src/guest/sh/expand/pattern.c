// Patterns with *, ? and [...], in which a backslash quotes the next character.
// The matcher follows every possible position in the pattern at once, so it reads the string a
// single time, even to find the longest prefix or suffix, and no pattern makes it backtrack.
#include "shell.h"

#include <ctype.h>

struct element {
    enum { CHARACTER, ANY, STAR, SET, ACCEPT } kind;
    int code;
    const char *set; // what follows the [
};

// Indexes of elements that the string so far can be followed by, in rising order.
struct states {
    size_t *indexes;
    size_t count;
};

static const struct {
    const char *name;
    int (*holds)(int);
} classes[] = {
    {"alnum:]", isalnum}, {"alpha:]", isalpha}, {"blank:]", isblank}, {"cntrl:]", iscntrl},
    {"digit:]", isdigit}, {"graph:]", isgraph}, {"lower:]", islower}, {"print:]", isprint},
    {"punct:]", ispunct}, {"space:]", isspace}, {"upper:]", isupper}, {"xdigit:]", isxdigit},
};

static const char *read_character(const char *pattern, int *code)
{
    if (*pattern == '\\' && pattern[1])
        pattern++;
    return pattern + utf8_decode(pattern, code);
}

// Reads a character of a set, which may be written [.c.] or [=c=].
static const char *read_member(const char *set, int *code)
{
    if (set[0] == '[' && is_one_of(set[1], ".=") && set[2]) {
        const char *end = read_character(set + 2, code);
        if (end[0] == set[1] && end[1] == ']')
            return end + 2;
    }
    return read_character(set, code);
}

// Returns what follows a [:class:], or NULL if there is none here.
static const char *read_class(const char *set, int code, bool *found)
{
    for (size_t i = 0; set[0] == '[' && set[1] == ':' && i < COUNT(classes); i++) {
        size_t length = strlen(classes[i].name);
        if (strncmp(set + 2, classes[i].name, length) == 0) {
            *found |= code < 0x80 && classes[i].holds(code);
            return set + 2 + length;
        }
    }
    return NULL;
}

// Tests a character against a set. Returns what follows the ], or NULL if there is no ].
static const char *scan_set(const char *set, int code, bool *holds)
{
    bool negated = *set == '!' || *set == '^';
    bool found = false;
    set += negated;
    do {
        if (!*set)
            return NULL;
        const char *after_class = read_class(set, code, &found);
        if (after_class) {
            set = after_class;
            continue;
        }
        int low;
        set = read_member(set, &low);
        int high = low;
        if (set[0] == '-' && set[1] && set[1] != ']')
            set = read_member(set + 1, &high);
        found |= low <= code && code <= high;
    } while (*set != ']');
    *holds = found != negated;
    return set + 1;
}

bool has_wildcard(const char *pattern)
{
    for (bool opened = false; *pattern; pattern++) {
        if (*pattern == '\\' && pattern[1])
            pattern++;
        else if (*pattern == '*' || *pattern == '?' || (*pattern == ']' && opened))
            return true;
        else if (*pattern == '[')
            opened = true;
    }
    return false;
}

// Returns the number of elements before the final ACCEPT.
static size_t compile(const char *pattern, struct element *elements, bool reversed)
{
    size_t count = 0;
    bool may_close = true; // saves a run of brackets from each searching to the end
    while (*pattern) {
        struct element *element = &elements[count++];
        bool ignored;
        bool opens = *pattern == '[' && may_close;
        const char *after_set = opens ? scan_set(pattern + 1, 0, &ignored) : NULL;
        if (opens && !after_set)
            may_close = strchr(pattern, ']') != NULL;
        if (after_set) {
            *element = (struct element){.kind = SET, .set = pattern + 1};
            pattern = after_set;
        } else if (*pattern == '*') {
            element->kind = STAR;
            pattern += strspn(pattern, "*");
        } else if (*pattern == '?') {
            element->kind = ANY;
            pattern++;
        } else {
            element->kind = CHARACTER;
            pattern = read_character(pattern, &element->code);
        }
    }
    for (size_t i = 0; reversed && i < count / 2; i++) {
        struct element swapped = elements[i];
        elements[i] = elements[count - 1 - i];
        elements[count - 1 - i] = swapped;
    }
    elements[count].kind = ACCEPT;
    return count;
}

static bool accepts(const struct element *element, int code)
{
    bool holds = element->kind == ANY || (element->kind == CHARACTER && element->code == code);
    if (element->kind == SET)
        scan_set(element->set, code, &holds);
    return holds;
}

// A star can match whatever an earlier state could, so it replaces them all. It can also match
// nothing, so the element after it is reached too.
static void reach(struct states *states, const struct element *elements, size_t index)
{
    if (elements[index].kind == STAR) {
        states->indexes[0] = index++;
        states->count = 1;
    }
    states->indexes[states->count++] = index;
}

static void step(const struct states *from, struct states *to, const struct element *elements,
                 int code)
{
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) {
        size_t index = from->indexes[i];
        if (elements[index].kind == STAR)
            reach(to, elements, index);
        else if (accepts(&elements[index], code))
            reach(to, elements, index + 1);
    }
}

// Returns the length of the shortest or longest prefix or suffix that matches, or NO_MATCH.
ssize_t match_part(const char *pattern, const char *string, int how)
{
    struct arena mark = scratch;
    size_t most = strlen(pattern) + 1;
    struct element *elements = arena_alloc(&scratch, most * sizeof *elements);
    size_t accept = compile(pattern, elements, how & MATCH_SUFFIX);
    struct states states = {arena_alloc(&scratch, most * sizeof(size_t)), 0};
    struct states next = {arena_alloc(&scratch, most * sizeof(size_t)), 0};
    reach(&states, elements, 0);

    size_t length = strlen(string);
    ssize_t matched = NO_MATCH;
    for (size_t used = 0; states.count > 0;) {
        if (states.indexes[states.count - 1] == accept)
            matched = (ssize_t)used;
        if (used == length || (matched != NO_MATCH && !(how & MATCH_LONGEST)))
            break;
        int code;
        used += utf8_decode(
            string + (how & MATCH_SUFFIX ? utf8_previous(string, length - used) : used), &code);
        step(&states, &next, elements, code);
        struct states swapped = states;
        states = next;
        next = swapped;
    }
    arena_release(&scratch, mark);
    return matched;
}

bool matches(const char *pattern, const char *string)
{
    return match_part(pattern, string, MATCH_LONGEST) == (ssize_t)strlen(string);
}
