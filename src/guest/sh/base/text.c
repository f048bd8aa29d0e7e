// Growing strings and lists, and the small conversions between text, names and numbers.
// Strings that these functions return live in the scratch arena.
#include "base.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>

enum { FIRST_CAPACITY = 32, FIRST_ITEMS = 8, NOT_A_DIGIT = 99 };

// Makes room for that many more bytes and a terminator.
void text_reserve(struct text *text, size_t extra)
{
    if (extra >= PTRDIFF_MAX / 2 - text->length)
        fail("out of memory");
    size_t needed = text->length + extra + 1;
    if (needed <= text->capacity)
        return;
    size_t capacity = text->capacity ? text->capacity * 2 : FIRST_CAPACITY;
    if (capacity < needed)
        capacity = needed;
    if (text->on_heap) {
        text->data = heap_resize(text->data, capacity);
    } else {
        char *data = arena_alloc(&scratch, capacity);
        text->data = text->length ? memcpy(data, text->data, text->length) : data;
    }
    text->capacity = capacity;
}

void text_append(struct text *text, const char *bytes, size_t length)
{
    if (!length)
        return;
    text_reserve(text, length);
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
}

void text_add(struct text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_repeat(struct text *text, char c, size_t count)
{
    text_reserve(text, count);
    memset(text->data + text->length, c, count);
    text->length += count;
}

void text_vformat(struct text *text, const char *format, va_list arguments)
{
    size_t length = 0;
    do {
        text_reserve(text, length);
        va_list copy;
        va_copy(copy, arguments);
        int result =
            vsnprintf(text->data + text->length, text->capacity - text->length, format, copy);
        va_end(copy);
        length = result < 0 ? 0 : (size_t)result;
    } while (text->length + length >= text->capacity);
    text->length += length;
}

void text_format(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, format, arguments);
    va_end(arguments);
}

char *text_string(struct text *text)
{
    if (!text->data)
        text_reserve(text, 0);
    text->data[text->length] = '\0';
    return text->data;
}

void list_add(struct list *list, char *item)
{
    if (list->count + 1 >= list->capacity) {
        list->capacity = list->capacity ? list->capacity * 2 : FIRST_ITEMS;
        char **items = arena_alloc(&scratch, list->capacity * sizeof *items);
        list->items = list->count ? memcpy(items, list->items, list->count * sizeof *items) : items;
    }
    list->items[list->count++] = item;
    list->items[list->count] = NULL;
}

static int compare_items(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void list_sort(struct list *list, size_t from)
{
    if (list->count > from)
        qsort(list->items + from, list->count - from, sizeof *list->items, compare_items);
}

char *scratch_copy(const char *string)
{
    return arena_copy(&scratch, string, strlen(string));
}

// An empty folder is the current one, as in PATH.
char *join_path(const char *folder, const char *name)
{
    struct text path = {0};
    text_add(&path, folder);
    if (path.length && path.data[path.length - 1] != '/')
        text_put(&path, '/');
    text_add(&path, name);
    return text_string(&path);
}

char *join_words(char *const *words)
{
    struct text joined = {0};
    for (; *words; words++) {
        text_add(&joined, *words);
        if (words[1])
            text_put(&joined, ' ');
    }
    return text_string(&joined);
}

// Takes the next item of a colon-separated list, or returns NULL after the last.
char *next_folder(const char **path)
{
    const char *start = *path;
    if (!start)
        return NULL;
    size_t length = strcspn(start, ":");
    *path = start[length] ? start + length + 1 : NULL;
    return arena_copy(&scratch, start, length);
}

char *number_string(int64_t number)
{
    size_t size = sizeof "-9223372036854775808";
    char *digit = (char *)arena_alloc(&scratch, size) + size;
    *--digit = '\0';
    uint64_t wide = number < 0 ? -(uint64_t)number : (uint64_t)number;
    // Dividing 64 bits is a library call on RV32, so only the digits that need it pay for it.
    for (; wide > UINT32_MAX; wide /= 10)
        *--digit = (char)('0' + wide % 10);
    uint32_t narrow = (uint32_t)wide;
    do {
        *--digit = (char)('0' + narrow % 10);
        narrow /= 10;
    } while (narrow);
    if (number < 0)
        *--digit = '-';
    return digit;
}

// Quotes a string so that the shell reads it back unchanged.
char *single_quoted(const char *string)
{
    struct text quoted = {0};
    do {
        size_t plain = strcspn(string, "'");
        size_t quotes = strspn(string + plain, "'");
        text_put(&quoted, '\'');
        text_append(&quoted, string, plain);
        text_put(&quoted, '\'');
        if (quotes) {
            text_put(&quoted, '"');
            text_repeat(&quoted, '\'', quotes);
            text_put(&quoted, '"');
        }
        string += plain + quotes;
    } while (*string);
    return text_string(&quoted);
}

// The length of the variable name that the string starts with.
size_t name_length(const char *string)
{
    size_t length = 0;
    if (!is_digit(*string)) {
        while (is_name_char(string[length]))
            length++;
    }
    return length;
}

bool is_name(const char *string)
{
    return *string && !string[name_length(string)];
}

// The value of a digit in any base up to 16; more than that for any other character.
int digit_value(int c)
{
    if (is_digit(c))
        return c - '0';
    if (c >= 'a' && c <= 'f')
        return c - 'a' + 10;
    return c >= 'A' && c <= 'F' ? c - 'A' + 10 : NOT_A_DIGIT;
}

// Reads a string of decimal digits. Returns -1 for anything else, or if it does not fit.
int parse_count(const char *string)
{
    int count = 0;
    do {
        if (!is_digit(*string) || count > (INT_MAX - (*string - '0')) / 10)
            return -1;
        count = count * 10 + (*string - '0');
    } while (*++string);
    return count;
}

// Reads a signed integer, which may have white space around it. Base 0 means C's prefixes.
bool parse_integer(const char *string, int base, int64_t *value)
{
    *value = *string == '0' && string[1] ? -1 : parse_count(string);
    if (*value >= 0)
        return true;
    char *end;
    errno = 0;
    *value = strtoll(string, &end, base);
    return errno == 0 && end != string && !end[strspn(end, " \t\n")];
}
