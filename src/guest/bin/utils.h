// What the utilities share. Each is a function NAME_main, listed in main.c, that takes its
// arguments from `operands` and leaves its result in `exit_status`. Memory that lasts until the
// program ends is not freed.
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))
#define NO_RETURN __attribute__((noreturn))
#define CHUNK_SIZE 16384
#define ALL_MODE_BITS 07777

// lib/report.c: messages in GNU's wording. Each sets exit_status to failure_status.
extern const char *program_name;
extern int exit_status;
extern int failure_status;
PRINTF_LIKE bool complain(const char *format, ...); // returns false, for `return complain(...)`
PRINTF_LIKE bool complain_errno(const char *format, ...);
PRINTF_LIKE NO_RETURN void die(const char *format, ...);
PRINTF_LIKE NO_RETURN void die_errno(const char *format, ...);
PRINTF_LIKE NO_RETURN void die_usage(const char *format, ...);
const char *quote(const char *name); // both results last until four more have been made
const char *quote_if_needed(const char *name);

// lib/options.c
extern char **operands; // ends with NULL
extern int operand_count;
extern const char *option_value;
int next_option(const char *letters, const char *long_names);
char *take_operand(void);
void require_operands(int least, int most, const char *missing);
bool parse_number(const char *text, long long *value);
long long number_or_die(const char *text, const char *complaint);
bool parse_decimal(const char *text, int places, long long *value);
#define ANY_NUMBER INT32_MAX

// lib/text.c: growing strings, which may hold NUL bytes and always have one after their end.
struct text {
    char *bytes;
    size_t length;
    size_t capacity;
};
void *resize(void *block, size_t count, size_t size);
void *grow(void *array, size_t count, size_t size);
char *copy_string(const char *bytes, size_t length);
void text_add(struct text *text, const char *bytes, size_t length);
void text_add_string(struct text *text, const char *string);
void text_add_byte(struct text *text, int byte);
void text_set(struct text *text, const char *bytes, size_t length);
void text_swap(struct text *one, struct text *other);
int compare_bytes(const char *one, size_t length, const char *other, size_t other_length,
                  bool fold);
int escaped_control(int letter);
int read_digits(const char **cursor, int radix, int most);

// Adds an element, of unset value, to the end of an array that starts as NULL, and points to it.
#define APPEND(array, count) ((array) = grow(array, count, sizeof *(array)), &(array)[(count)++])

// lib/io.c. A failed write to standard output ends the program.
extern char chunk[CHUNK_SIZE]; // scratch space for copying
void put(const char *bytes, size_t length);
void put_string(const char *string);
void put_byte(int byte);
void put_line(const char *bytes, size_t length);
PRINTF_LIKE void print(const char *format, ...);
void flush_output(void);
bool write_all(int fd, const char *bytes, size_t length);
bool read_line(FILE *file, struct text *line, bool *had_newline);
FILE *open_input(const char *name);
void close_input(FILE *file);
void default_to_standard_input(void);
void for_each_input(void (*use)(FILE *file, const char *name));

// lib/paths.c
char *join_path(const char *folder, const char *name);
char *last_name(const char *path);
char *parent_name(const char *path);
char *read_link(const char *path);
bool is_directory(const char *path);
bool is_dots(const char *name);
bool same_file(const struct stat *one, const struct stat *other);
char **list_directory(const char *path, bool with_dots);
void free_names(char **names);
bool for_each_child(const char *path, void (*use)(const char *child));
void for_each_transfer(void (*transfer)(const char *from, const char *to), bool follow_target);
bool may_replace(const char *from, const char *to, const struct stat *source,
                 const struct stat *target);

// lib/mode.c
mode_t current_umask(void);
bool change_mode(const char *changes, mode_t *mode);

// lib/utf8.c. A byte that is not part of valid UTF-8 is the character INVALID_BYTE + its value.
#define INVALID_BYTE 0x110000
#define MAX_CHARACTER_BYTES 4
size_t decode_utf8(const char *bytes, size_t length, int *character);
int character_width(int character); // in columns, or -1 if it cannot be printed
size_t string_width(const char *string);

// man.c
bool show_manual(const char *name);
