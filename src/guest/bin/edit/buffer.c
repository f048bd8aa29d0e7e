// The text being edited, in one array with a gap where the last change was. Typing fills the gap,
// so it costs the same in a large file as in a small one.

#include "edit.h"

static char *bytes;
static size_t capacity;
static size_t gap_start;
static size_t gap_size;

size_t buffer_length(void)
{
    return capacity - gap_size;
}

static char byte_at(size_t at)
{
    return bytes[at < gap_start ? at : at + gap_size];
}

static void move_gap(size_t to)
{
    if (to < gap_start)
        memmove(bytes + to + gap_size, bytes + to, gap_start - to);
    else if (to > gap_start)
        memmove(bytes + gap_start, bytes + gap_start + gap_size, to - gap_start);
    gap_start = to;
}

bool buffer_insert(size_t at, const char *added, size_t length)
{
    if (length > gap_size) {
        size_t extra = length + capacity / 2 + BUFSIZ;
        move_gap(buffer_length());
        char *larger = realloc(bytes, capacity + extra);
        if (!larger)
            return false;
        bytes = larger;
        capacity += extra;
        gap_size += extra;
    }
    move_gap(at);
    memcpy(bytes + at, added, length);
    gap_start += length;
    gap_size -= length;
    return true;
}

void buffer_delete(size_t from, size_t to)
{
    move_gap(from);
    gap_size += to - from;
}

const char *buffer_bytes(void)
{
    move_gap(buffer_length());
    return bytes;
}

// Decodes the character at a position before the end, and returns its size.
size_t buffer_decode(size_t at, int *character)
{
    char sequence[MAX_CHARACTER_BYTES] = {byte_at(at)};
    size_t length = 1;
    for (; (sequence[0] & 0x80) && length < sizeof sequence && at + length < buffer_length();
         length++)
        sequence[length] = byte_at(at + length);
    return decode_utf8(sequence, length, character);
}

size_t line_start(size_t at)
{
    while (at > 0 && byte_at(at - 1) != '\n')
        at--;
    return at;
}

size_t line_end(size_t at)
{
    while (at < buffer_length() && byte_at(at) != '\n')
        at++;
    return at;
}

// The cursor never stops between a letter and its accent.
static bool joins_previous(size_t at)
{
    int character;
    if (at == 0 || at == buffer_length() || byte_at(at - 1) == '\n')
        return false;
    buffer_decode(at, &character);
    return character_width(character) == 0;
}

size_t next_character(size_t at)
{
    int character;
    do {
        at += at < buffer_length() ? buffer_decode(at, &character) : 0;
    } while (joins_previous(at));
    return at;
}

size_t previous_character(size_t at)
{
    int character;
    do {
        size_t size = at < MAX_CHARACTER_BYTES ? at : MAX_CHARACTER_BYTES;
        while (size > 1 && buffer_decode(at - size, &character) != size)
            size--;
        at -= size;
    } while (joins_previous(at));
    return at;
}
