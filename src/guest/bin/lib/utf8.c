// Decoding UTF-8, and how many columns a character takes.

#include "../utils.h"

#define FIRST_SURROGATE 0xd800
#define LAST_SURROGATE 0xdfff

// The common blocks whose characters are not one column wide, in order.
static const struct {
    int first;
    int last;
    int width;
} unusual[] = {
    {0x0000, 0x001f, -1},  {0x007f, 0x009f, -1},  {0x0300, 0x036f, 0},   {0x1100, 0x115f, 2},
    {0x1ab0, 0x1aff, 0},   {0x1dc0, 0x1dff, 0},   {0x200b, 0x200f, 0},   {0x20d0, 0x20ff, 0},
    {0x2e80, 0x303e, 2},   {0x3041, 0xa4cf, 2},   {0xac00, 0xd7a3, 2},   {0xf900, 0xfaff, 2},
    {0xfe00, 0xfe0f, 0},   {0xfe20, 0xfe2f, 0},   {0xfe30, 0xfe6f, 2},   {0xfeff, 0xfeff, 0},
    {0xff01, 0xff60, 2},   {0xffe0, 0xffe6, 2},   {0x1f300, 0x1f64f, 2}, {0x1f680, 0x1f6ff, 2},
    {0x1f900, 0x1faff, 2}, {0x20000, 0x3fffd, 2},
};

// Decodes the first of `length` bytes, which must not be 0, and returns how many it used.
size_t decode_utf8(const char *bytes, size_t length, int *character)
{
    static const int smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = bytes[0];
    *character = lead;
    if (lead < 0x80)
        return 1;
    *character += INVALID_BYTE;
    size_t size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead > 0xf4 || size > length)
        return 1;
    int value = lead & (0x7f >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 1;
        value = value << 6 | (bytes[i] & 0x3f);
    }
    bool is_surrogate = value >= FIRST_SURROGATE && value <= LAST_SURROGATE;
    if (value < smallest[size] || value >= INVALID_BYTE || is_surrogate)
        return 1;
    *character = value;
    return size;
}

int character_width(int character)
{
    for (size_t i = 0; i < COUNT_OF(unusual) && character >= unusual[i].first; i++) {
        if (character <= unusual[i].last)
            return unusual[i].width;
    }
    return character < INVALID_BYTE ? 1 : -1;
}

size_t string_width(const char *string)
{
    size_t total = 0;
    for (const char *end = string + strlen(string); string < end;) {
        int character;
        string += decode_utf8(string, end - string, &character);
        int width = character_width(character);
        total += width > 0 ? width : 0;
    }
    return total;
}
