// Memory that is there or ends the program, growing strings, and backslash escapes.

#include "../utils.h"

#include <ctype.h>

void *resize(void *block, size_t count, size_t size)
{
    size_t total;
    block = __builtin_mul_overflow(count, size, &total) ? NULL : realloc(block, total ? total : 1);
    if (!block)
        die("memory exhausted");
    return block;
}

// Makes room for one more element. The capacity is always a power of two, so it need not be kept.
void *grow(void *array, size_t count, size_t size)
{
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? resize(array, count ? count * 2 : 1, size) : array;
}

char *copy_string(const char *bytes, size_t length)
{
    char *copy = resize(NULL, length + 1, 1);
    memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

void text_add(struct text *text, const char *bytes, size_t length)
{
    if (text->length + length >= text->capacity) {
        text->capacity = text->length * 2 + length + 1;
        text->bytes = resize(text->bytes, text->capacity, 1);
    }
    if (length > 0)
        memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void text_add_string(struct text *text, const char *string)
{
    text_add(text, string, strlen(string));
}

void text_add_byte(struct text *text, int byte)
{
    char bytes[] = {byte};
    text_add(text, bytes, 1);
}

void text_set(struct text *text, const char *bytes, size_t length)
{
    text->length = 0;
    text_add(text, bytes, length);
}

void text_swap(struct text *one, struct text *other)
{
    struct text kept = *one;
    *one = *other;
    *other = kept;
}

// Orders by unsigned bytes, taking lower case for upper case if `fold` is set.
int compare_bytes(const char *one, size_t length, const char *other, size_t other_length, bool fold)
{
    for (size_t i = 0; i < length && i < other_length; i++) {
        unsigned char left = one[i];
        unsigned char right = other[i];
        int difference = fold ? toupper(left) - toupper(right) : left - right;
        if (difference != 0)
            return difference;
    }
    return (length > other_length) - (length < other_length);
}

// The control character that a backslash and this letter stand for, or 0.
int escaped_control(int letter)
{
    static const char letters[] = "abtnvfr";
    const char *found = letter ? strchr(letters, letter) : NULL;
    return found ? '\a' + (found - letters) : 0;
}

// Reads at most `most` digits, and returns their value, or -1 if there are none.
int read_digits(const char **cursor, int radix, int most)
{
    int value = -1;
    for (; most > 0 && isxdigit((unsigned char)**cursor); most--) {
        unsigned char letter = **cursor;
        int digit = isdigit(letter) ? letter - '0' : tolower(letter) - 'a' + 10;
        if (digit >= radix)
            break;
        value = (value < 0 ? 0 : value * radix) + digit;
        ++*cursor;
    }
    return value;
}
