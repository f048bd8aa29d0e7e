// POSIX regular expressions over UTF-8, with GNU's \+ \? \| \w \s \b \< and \>, which picolibc's
// lack. A pattern compiles to a small program, and regex_match.c runs it.
#pragma once

#include "../utils.h"

#define REGEX_GROUPS 10 // the whole match, then \1 to \9
#define REGEX_UNSET SIZE_MAX

enum regex_flags {
    REGEX_EXTENDED = 1,
    REGEX_LITERAL = 2,
    REGEX_IGNORE_CASE = 4,
    REGEX_WHOLE_WORD = 8,
    REGEX_WHOLE_LINE = 16,
    REGEX_CONTROL_ESCAPES = 32, // \n and \t, in brackets too, as sed has them
};

enum regex_operation {
    RE_CHARACTER, // `value`
    RE_ANY,
    RE_SET,    // followed by `value` members, each an RE_RANGE or an RE_CLASS; `other` negates
    RE_RANGE,  // from `value` to `other`
    RE_CLASS,  // character_classes[value]
    RE_ASSERT, // `value` is a regex_assertion
    RE_SAVE,   // notes the position in bounds[value]
    RE_REPEAT_GROUP,
    RE_JUMP, // `value` steps onward or back
    RE_TRY,  // go on, and failing that jump by `value`; `other` numbers the choices
    RE_ACCEPT,
};

enum regex_assertion {
    AT_START,
    AT_END,
    AT_WORD_START,
    AT_WORD_END,
    AT_WORD_EDGE,
    NOT_AT_WORD_EDGE,
    NOT_AFTER_WORD,
    NOT_BEFORE_WORD,
};

struct regex_step {
    enum regex_operation operation;
    int value;
    int other;
};

struct regex {
    struct regex_step *steps;
    int count;
    int choices;
    int groups;
    bool ignore_case;
    bool has_back_references;
};

struct regex_match {
    size_t bounds[REGEX_GROUPS * 2]; // where each group starts and ends, or REGEX_UNSET
};

// Returns NULL, or what is wrong with the pattern.
const char *regex_compile(struct regex *regex, const char *pattern, int flags);

// Finds the leftmost and longest match at or after `from`. With no `match`, any match will do.
bool regex_search(const struct regex *regex, const struct text *text, size_t from,
                  struct regex_match *match);

// lib/classes.c: [:alpha:] and the rest. Beyond ASCII, whatever can be printed counts as a letter.
int find_class(const char *name, size_t length);
bool is_in_class(int class, int character);
bool is_word_character(int character);
