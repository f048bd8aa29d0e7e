// UTF-8, the only encoding. A byte that is not part of a character counts as a character itself.
#include "base.h"

#include <wchar.h>

enum { CONTINUATION_BITS = 6 };

bool utf8_is_continuation(int byte)
{
    return (byte & 0xC0) == 0x80;
}

size_t utf8_expected_length(int first)
{
    if (first < 0xC2 || first > 0xF4)
        return 1;
    return first < 0xE0 ? 2 : first < 0xF0 ? 3 : UTF8_LONGEST;
}

// Returns the length of the string's first character.
size_t utf8_decode(const char *string, int *code)
{
    int first = (unsigned char)*string;
    *code = first < 0x80 ? first : UTF8_INVALID + first;
    size_t length = utf8_expected_length(first);
    if (length == 1)
        return 1;
    int value = first & (0x7F >> length);
    for (size_t i = 1; i < length; i++) {
        if (!utf8_is_continuation(string[i]))
            return 1;
        value = value << CONTINUATION_BITS | (string[i] & 0x3F);
    }
    *code = value;
    return length;
}

// Returns where the character that ends at the index starts.
size_t utf8_previous(const char *string, size_t index)
{
    size_t start = index - 1;
    while (start > 0 && index - start < UTF8_LONGEST && utf8_is_continuation(string[start]))
        start--;
    int code;
    return start + utf8_decode(string + start, &code) == index ? start : index - 1;
}

size_t utf8_count(const char *string)
{
    size_t count = 0;
    for (int code; *string; count++)
        string += utf8_decode(string, &code);
    return count;
}

// The number of columns that the character takes. What cannot be shown gets a stand-in of one.
int utf8_width(int code)
{
    int width = code < 0x80 || code >= UTF8_INVALID ? 1 : wcwidth(code);
    return width < 0 ? 1 : width;
}

// Whether the string starts with an accent, or the like, that joins the character before it.
bool utf8_is_combining(const char *string)
{
    int code;
    utf8_decode(string, &code);
    return utf8_width(code) == 0;
}
