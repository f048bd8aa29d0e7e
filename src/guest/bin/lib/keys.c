// Turns the terminal's bytes into keys. It reads one byte at a time, so whatever is typed after
// the program's last key is left for the shell. No timing is involved.

#include "terminal.h"

#define ESCAPE '\033'
#define NOTHING (-2)

static int held = NOTHING;

static int read_byte(void)
{
    unsigned char byte;
    int earlier = held;
    held = NOTHING;
    if (earlier != NOTHING)
        return earlier;
    return read(STDIN_FILENO, &byte, 1) == 1 ? byte : KEY_END_OF_INPUT;
}

// The keys that send ESC [ number ~.
static int numbered_key(int number)
{
    static const int keys[] = {KEY_UNKNOWN, KEY_HOME,      KEY_UNKNOWN, KEY_DELETE, KEY_END,
                               KEY_PAGE_UP, KEY_PAGE_DOWN, KEY_HOME,    KEY_END};
    return number < (int)COUNT_OF(keys) ? keys[number] : KEY_UNKNOWN;
}

static int read_sequence(void)
{
    static const char finals[] = "ABCDHF"; // in the order of enum key
    int number = 0;
    int byte = read_byte();
    for (; byte >= '0' && byte <= '9'; byte = read_byte())
        number = number < KEY_UNKNOWN ? number * 10 + byte - '0' : number;
    while (byte >= ' ' && byte < '@')
        byte = read_byte();
    if (byte < ' ') {
        held = byte; // the sequence was cut short by another key
        return KEY_UNKNOWN;
    }
    const char *final = strchr(finals, byte);
    return final ? KEY_UP + (final - finals) : byte == '~' ? numbered_key(number) : KEY_UNKNOWN;
}

int read_key(void)
{
    int byte = read_byte();
    if (byte != ESCAPE)
        return byte;
    byte = read_byte();
    if (byte == '[' || byte == 'O')
        return read_sequence();
    held = byte; // Esc by itself does nothing
    return KEY_UNKNOWN;
}
