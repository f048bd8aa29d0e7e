// The named character classes of regular expressions and tr.

#include "regex.h"

#include <ctype.h>

#define FIRST_NON_ASCII 0x80

static const struct {
    const char *name;
    int (*contains)(int character);
} classes[] = {
    {"alnum", isalnum}, {"alpha", isalpha}, {"blank", isblank}, {"cntrl", iscntrl},
    {"digit", isdigit}, {"graph", isgraph}, {"lower", islower}, {"print", isprint},
    {"punct", ispunct}, {"space", isspace}, {"upper", isupper}, {"xdigit", isxdigit},
};

int find_class(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (strlen(classes[i].name) == length && memcmp(classes[i].name, name, length) == 0)
            return i;
    }
    return -1;
}

bool is_in_class(int class, int character)
{
    int (*contains)(int) = classes[class].contains;
    if (character < FIRST_NON_ASCII)
        return contains(character);
    return character_width(character) >= 0 && contains('z') && contains('Z');
}

bool is_word_character(int character)
{
    if (character >= FIRST_NON_ASCII)
        return character_width(character) >= 0;
    return isalnum(character) || character == '_';
}
