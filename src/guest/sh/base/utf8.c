// UTF-8, the only encoding. A byte that is not part of a character counts as a character itself.
#include "base.h"

enum { CONTINUATION_BITS = 6 };

struct range {
    int first;
    int last;
};

// Combining marks of the common scripts, joiners and variation selectors.
static const struct range zero_width[] = {
    {0x0300, 0x036F}, {0x0483, 0x0489}, {0x0591, 0x05BD}, {0x0610, 0x061A}, {0x064B, 0x065F},
    {0x0E31, 0x0E31}, {0x0E34, 0x0E3A}, {0x0E47, 0x0E4E}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF},
    {0x200B, 0x200F}, {0x20D0, 0x20FF}, {0x3099, 0x309A}, {0xFE00, 0xFE0F}, {0xFE20, 0xFE2F},
};

// Hangul, Chinese and Japanese, full-width forms, and the blocks of emoji.
static const struct range double_width[] = {
    {0x1100, 0x115F},   {0x2705, 0x2705},   {0x2728, 0x2728},   {0x274C, 0x274C},
    {0x2B50, 0x2B50},   {0x2E80, 0x303E},   {0x3041, 0xA4CF},   {0xAC00, 0xD7A3},
    {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},   {0xFF01, 0xFF60},   {0xFFE0, 0xFFE6},
    {0x1F300, 0x1F64F}, {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD},
};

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

static bool is_in(int code, const struct range *ranges, size_t count)
{
    for (size_t i = 0; i < count && ranges[i].first <= code; i++) {
        if (code <= ranges[i].last)
            return true;
    }
    return false;
}

// The number of columns that a terminal gives the character.
int utf8_width(int code)
{
    if (is_in(code, zero_width, COUNT(zero_width)))
        return 0;
    return is_in(code, double_width, COUNT(double_width)) ? 2 : 1;
}

// Whether the string starts with an accent, or the like, that joins the character before it.
bool utf8_is_combining(const char *string)
{
    int code;
    utf8_decode(string, &code);
    return utf8_width(code) == 0;
}
