// Lines as rows of the screen. Nothing in the text can drive the terminal, except colours with -R.

#include "less.h"

#define TAB_SIZE 8
#define NUMBER_WIDTH 8
#define INVERSE "\033[7m"
#define NOT_INVERSE "\033[27m"

struct row {
    size_t line;
    size_t start; // in bytes
};

// How one character looks.
struct glyph {
    size_t length; // of the character, in bytes
    size_t width;
    char name[sizeof "<U+10FFFF>"]; // what stands for it if it cannot be printed
};

static struct row *rows;
static size_t count;
static struct row next; // the first that has not been laid out
static size_t width;

static struct glyph glyph_at(const struct text *line, size_t at, size_t column)
{
    struct glyph glyph = {.length = colour_length(line->bytes + at)};
    if (glyph.length > 0)
        return glyph;
    int character;
    glyph.length = decode_utf8(line->bytes + at, line->length - at, &character);
    if (character >= ' ' && character < CONTROL('?'))
        glyph.width = 1;
    else if (character == '\t')
        glyph.width = TAB_SIZE - column % TAB_SIZE;
    else if (character <= CONTROL('?'))
        glyph.width = sprintf(glyph.name, "^%c", CONTROL(character));
    else if (character >= INVALID_BYTE)
        glyph.width = sprintf(glyph.name, "<%02X>", (unsigned char)line->bytes[at]);
    else if (character_width(character) < 0)
        glyph.width = sprintf(glyph.name, "<U+%04X>", character);
    else
        glyph.width = character_width(character);
    return glyph;
}

void rows_reset(size_t columns)
{
    settings.numbers_lines &= columns > NUMBER_WIDTH;
    width = columns - (settings.numbers_lines ? NUMBER_WIDTH : 0);
    count = 0;
    next = (struct row){0};
}

// A row holds at least one character, however narrow the screen.
static size_t row_end(const struct text *line, size_t at)
{
    if (settings.chops_lines)
        return line->length;
    for (size_t column = 0; at < line->length;) {
        struct glyph glyph = glyph_at(line, at, column);
        if (column > 0 && glyph.width > 0 && column + glyph.width > width)
            break;
        column += glyph.width;
        at += glyph.length;
    }
    return at;
}

bool row_exists(size_t row)
{
    for (const struct text *line; row >= count && (line = input_line(next.line));) {
        *APPEND(rows, count) = next;
        next.start = row_end(line, next.start);
        if (next.start == line->length)
            next = (struct row){next.line + 1, 0};
    }
    return row < count;
}

size_t row_count(void)
{
    row_exists(SIZE_MAX);
    return count;
}

// Past the end, it is the number of lines.
size_t line_of_row(size_t row)
{
    return row_exists(row) ? rows[row].line : next.line;
}

// Past the end, it is the number of rows.
size_t row_of_line(size_t line)
{
    while (next.line <= line && row_exists(count))
        continue;
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (rows[middle].line < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Shows the part of a character that lies between two columns, counted from its own first one.
static void put_glyph(const char *bytes, const struct glyph *glyph, size_t from, size_t to)
{
    if (*glyph->name)
        put(glyph->name + from, to - from);
    else if (*bytes != '\t' && to - from == glyph->width)
        put(bytes, glyph->length);
    else
        print("%*s", (int)(to - from), "");
}

// Colours that were set earlier in the line still hold. Returns how many bytes they took.
static size_t put_colours_before(const struct text *line, size_t end)
{
    size_t total = 0;
    for (size_t at = 0; settings.shows_colours && at < end; at++) {
        size_t length = colour_length(line->bytes + at);
        put(line->bytes + at, length);
        total += length;
    }
    return total;
}

// Matches and the names of unprintable characters are shown in inverse.
void put_row(size_t row, size_t left)
{
    const struct text *line = input_line(rows[row].line);
    size_t at = rows[row].start;
    size_t end = row_end(line, at);
    if (settings.numbers_lines && at == 0)
        print("%*zu ", NUMBER_WIDTH - 1, rows[row].line + 1);
    else if (settings.numbers_lines)
        print("%*s", NUMBER_WIDTH, "");

    size_t colour_bytes = put_colours_before(line, at);
    struct span match = {0};
    bool is_inverse = false;
    search_in(line);
    for (size_t column = 0; at < end && column <= left + width;) {
        struct glyph glyph = glyph_at(line, at, column);
        size_t from = column < left ? left - column : 0;
        size_t to = column + glyph.width > left + width ? left + width - column : glyph.width;
        while (match.to <= at - colour_bytes) {
            if (!search_next(match.to, &match))
                match = (struct span){SIZE_MAX, SIZE_MAX};
        }
        if (colour_length(line->bytes + at) > 0) {
            put_string(is_inverse ? NOT_INVERSE : "");
            is_inverse = false;
            put(line->bytes + at, glyph.length);
            colour_bytes += glyph.length;
        } else if (from < to || (glyph.width == 0 && from == 0)) {
            bool stands_out = *glyph.name || match.from <= at - colour_bytes;
            if (stands_out != is_inverse)
                put_string(stands_out ? INVERSE : NOT_INVERSE);
            is_inverse = stands_out;
            put_glyph(line->bytes + at, &glyph, from, to);
        }
        column += glyph.width;
        at += glyph.length;
    }
    put_string(is_inverse || colour_bytes > 0 ? "\033[m\n" : "\n");
}

// As much of the end of a string as fits.
void put_clipped(const char *string, size_t columns)
{
    struct text text = {(char *)string, strlen(string), 0};
    size_t remaining = 0;
    for (size_t at = 0; at < text.length; at += glyph_at(&text, at, 0).length)
        remaining += glyph_at(&text, at, 0).width;
    for (size_t at = 0; at < text.length;) {
        struct glyph glyph = glyph_at(&text, at, 0);
        if (remaining <= columns)
            put_glyph(string + at, &glyph, 0, glyph.width);
        remaining -= glyph.width;
        at += glyph.length;
    }
}
