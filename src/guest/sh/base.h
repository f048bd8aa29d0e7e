// What every part of the shell stands on: memory, text, tables, output and errors. See base/.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(position) __attribute__((format(printf, position, position + 1)))

enum {
    STATUS_ERROR = 2,
    STATUS_CANNOT_RUN = 126,
    STATUS_NOT_FOUND = 127,
    STATUS_SIGNAL = 128, // plus the signal's number
};

static inline bool equal(const char *a, const char *b)
{
    return *a == *b && strcmp(a, b) == 0;
}

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_blank(int c)
{
    return c == ' ' || c == '\t';
}

static inline bool is_name_char(int c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}

static inline bool is_one_of(int c, const char *set)
{
    return c > 0 && c <= UINT8_MAX && strchr(set, c) != NULL;
}

// memory.c

struct arena {
    struct block *top;
    size_t used; // of the top block
};

void *heap_resize(void *memory, size_t size);
void *heap_alloc(size_t size);
char *heap_copy(const char *string);
void *arena_alloc(struct arena *arena, size_t size);
char *arena_copy(struct arena *arena, const char *bytes, size_t length);
void arena_release(struct arena *arena, struct arena mark);

// Holds what a command needs while it runs. A copy of this variable is a mark to release to.
extern struct arena scratch;

// text.c

// A growing string. It lives in the scratch arena unless on_heap is set.
struct text {
    char *data;
    size_t length;
    size_t capacity;
    bool on_heap;
};

// A growing array of strings in the scratch arena, which ends with NULL once it has an item.
struct list {
    char **items;
    size_t count;
    size_t capacity;
};

void text_reserve(struct text *text, size_t extra);
void text_append(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_repeat(struct text *text, char c, size_t count);
void text_vformat(struct text *text, const char *format, va_list arguments);
void text_format(struct text *text, const char *format, ...) PRINTF_LIKE(2);
char *text_string(struct text *text);
void list_add(struct list *list, char *item);
void list_sort(struct list *list, size_t from);
char *scratch_copy(const char *string);
char *join_path(const char *folder, const char *name);
char *join_words(char *const *words);
char *next_folder(const char **path);
char *number_string(int64_t number);
char *single_quoted(const char *string);
size_t name_length(const char *string);
bool is_name(const char *string);
int digit_value(int c);
int parse_count(const char *string);
bool parse_integer(const char *string, int base, int64_t *value);

static inline void text_put(struct text *text, int c)
{
    if (text->length + 1 >= text->capacity)
        text_reserve(text, 1);
    text->data[text->length++] = (char)c;
}

// escape.c

enum escape_style { ESCAPE_ECHO, ESCAPE_FORMAT, ESCAPE_DOLLAR };

const char *decode_escape(struct text *text, const char *after, enum escape_style style);

// utf8.c

enum {
    UTF8_LONGEST = 4,
    UTF8_INVALID = 0x110000, // plus the byte
};

bool utf8_is_continuation(int byte);
size_t utf8_expected_length(int first);
size_t utf8_decode(const char *string, int *code);
size_t utf8_previous(const char *string, size_t index);
size_t utf8_count(const char *string);
int utf8_width(int code);
bool utf8_is_combining(const char *string);

// table.c

struct entry {
    struct entry *next;
    void *value;
    char name[];
};

struct table {
    struct entry **buckets;
    size_t size;
    size_t count;
};

void *table_get(const struct table *table, const char *name);
void *table_put(struct table *table, const char *name, void *value);
void *table_remove(struct table *table, const char *name);
struct list table_names(const struct table *table);
void table_free_all(struct table *table);

// output.c

extern struct text output; // what the running built-in has yet to write

bool write_all(int fd, const char *bytes, size_t length);
void print(const char *format, ...) PRINTF_LIKE(1);
void print_error(const char *format, ...) PRINTF_LIKE(1);
bool flush_output(void);

// error.c

enum outcome { FINISHED, FAILED, INTERRUPTED };

// Something to undo however a command ends. It lives in the frame of the function that defers it.
struct cleanup {
    struct cleanup *outer;
    void (*undo)(void *);
    void *argument;
};

// Where messages say that they come from.
extern struct location {
    const char *script;
    int line;
    const char *builtin;
} location;

void defer(struct cleanup *cleanup, void (*undo)(void *), void *argument);
void undo(const struct cleanup *cleanup);
void undo_everything(void);
void forget_callers(void);
enum outcome protect(void (*action)(void *), void *argument);
_Noreturn void throw(enum outcome outcome, int status);
void warn(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
void measure_stack(void);
void check_stack(void);
