// Decoding UTF-8, and how many columns a character takes.

#include "../utils.h"

#include <wchar.h>

#define FIRST_SURROGATE 0xd800
#define LAST_SURROGATE 0xdfff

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
    return character == 0 ? -1 : wcwidth(character);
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
