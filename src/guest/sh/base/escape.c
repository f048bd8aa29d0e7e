// Backslash escapes, in the three dialects of echo, printf's format and $'...'.
#include "base.h"

enum { OCTAL_DIGITS = 3, HEX_DIGITS = 2, CONTROL_BIT = 0x40 };

static const char *decode_number(struct text *text, const char *digits, int base, int most)
{
    int value = 0;
    for (; most > 0 && digit_value(*digits) < base; most--)
        value = value * base + digit_value(*digits++);
    text_put(text, value);
    return digits;
}

// Appends what the characters after a backslash stand for, and returns what follows them.
// Returns NULL for echo's \c, which ends the output.
const char *decode_escape(struct text *text, const char *after, enum escape_style style)
{
    static const char letters[] = "\\abefnrtv";
    static const char meanings[] = "\\\a\b\033\f\n\r\t\v";
    char c = *after;
    if (is_one_of(c, letters)) {
        text_put(text, meanings[strchr(letters, c) - letters]);
        return after + 1;
    }
    if (digit_value(c) < 8)
        return decode_number(text, after + (style == ESCAPE_ECHO && c == '0'), 8, OCTAL_DIGITS);
    if (style == ESCAPE_ECHO && c == 'c')
        return NULL;
    if (style != ESCAPE_ECHO && c == 'x' && digit_value(after[1]) < 16)
        return decode_number(text, after + 1, 16, HEX_DIGITS);
    if (style == ESCAPE_DOLLAR && (c == '\'' || c == '"')) {
        text_put(text, c);
        return after + 1;
    }
    if (style == ESCAPE_DOLLAR && c == 'c' && after[1]) {
        char key = after[1];
        text_put(text, (key >= 'a' && key <= 'z' ? key - 'a' + 'A' : key) ^ CONTROL_BIT);
        return after + (key == '\\' && after[2] == '\\' ? 3 : 2);
    }
    text_put(text, '\\');
    return after;
}
