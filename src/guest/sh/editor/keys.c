// Turns bytes from the terminal into keys. It reads one byte at a time, so whatever is typed after
// Enter stays in the terminal for the command that is about to run.
#include "editor.h"
#include "shell.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { NONE = -1, FIRST_FINAL_BYTE = '@', LONGEST_SEQUENCE = 16, MOST_MACROS = 100 };

// What follows Esc.
static const struct {
    const char *sequence;
    enum key key;
} sequences[] = {
    {"[A", KEY_UP},
    {"OA", KEY_UP},
    {"[B", KEY_DOWN},
    {"OB", KEY_DOWN},
    {"[C", KEY_RIGHT},
    {"OC", KEY_RIGHT},
    {"[D", KEY_LEFT},
    {"OD", KEY_LEFT},
    {"[H", KEY_HOME},
    {"OH", KEY_HOME},
    {"[1~", KEY_HOME},
    {"[7~", KEY_HOME},
    {"[F", KEY_END},
    {"OF", KEY_END},
    {"[4~", KEY_END},
    {"[8~", KEY_END},
    {"[3~", KEY_DELETE},
    {"d", KEY_DELETE_WORD},
    {"b", KEY_WORD_LEFT},
    {"[1;5D", KEY_WORD_LEFT},
    {"[1;3D", KEY_WORD_LEFT},
    {"f", KEY_WORD_RIGHT},
    {"[1;5C", KEY_WORD_RIGHT},
    {"[1;3C", KEY_WORD_RIGHT},
};

// A byte that turned out not to belong to the key before it.
static int put_back = NONE;

// What vi mode's macros have yet to type, last byte first.
static struct text pushed = {.on_heap = true};
static int macros_since_key;

int read_byte(void)
{
    int earlier = put_back;
    put_back = NONE;
    if (earlier != NONE)
        return earlier;
    if (pushed.length > 0)
        return (unsigned char)pushed.data[--pushed.length];
    macros_since_key = 0;
    unsigned char byte;
    ssize_t count;
    while ((count = read(STDIN_FILENO, &byte, 1)) < 0 && errno == EINTR)
        check_interrupt();
    return count == 1 ? byte : KEY_END_OF_INPUT;
}

static int read_sequence(void)
{
    char sequence[LONGEST_SEQUENCE] = "";
    for (size_t length = 0; length + 1 < sizeof sequence;) {
        int byte = read_byte();
        // Esc on its own means nothing, and must not swallow the key after it.
        if (byte < ' ' || byte >= KEY_BACKSPACE || (length == 0 && !is_one_of(byte, "[Obdf"))) {
            put_back = byte;
            return KEY_UNKNOWN;
        }
        sequence[length++] = (char)byte;
        if (length == 1 ? !is_one_of(byte, "[O") : byte >= FIRST_FINAL_BYTE)
            break;
    }
    for (size_t i = 0; i < COUNT(sequences); i++) {
        if (equal(sequence, sequences[i].sequence))
            return sequences[i].key;
    }
    return KEY_UNKNOWN;
}

// Of the key that has just been read. The kernel knows, since a paste may begin or end while some
// other program is reading.
bool was_pasted(int key)
{
    int pasted = 0;
#ifdef TIOCPASTED
    if (key < KEY_UNKNOWN)
        ioctl(STDIN_FILENO, TIOCPASTED, &pasted);
#endif
    return key < KEY_UNKNOWN && pasted;
}

int read_key(void)
{
    int byte = read_byte();
    return byte == KEY_ESCAPE && !was_pasted(byte) ? read_sequence() : byte;
}

// Esc is a key in vi mode, and no timer tells it from the start of a sequence. So it is returned at
// once, and if a sequence follows, so is the key which that stands for.
int read_vi_key(void)
{
    static bool after_escape;
    int byte = read_byte();
    bool starts_sequence = after_escape && is_one_of(byte, "[O");
    after_escape = byte == KEY_ESCAPE && !was_pasted(byte);
    if (!starts_sequence)
        return byte;
    put_back = byte;
    return read_sequence();
}

void unread_key(int key)
{
    put_back = key;
}

// Fails, and drops what is left, when macros keep calling each other.
bool push_keys(const char *keys)
{
    if (++macros_since_key > MOST_MACROS) {
        pushed.length = 0;
        return false;
    }
    for (size_t i = strlen(keys); i > 0; i--)
        text_put(&pushed, keys[i - 1]);
    return true;
}

// Reads the rest of the UTF-8 character that starts with this byte, and returns its length.
size_t read_character(int first, char *bytes)
{
    size_t length = 0;
    bytes[length++] = (char)first;
    while (length < utf8_expected_length(first)) {
        int byte = read_byte();
        if (!utf8_is_continuation(byte)) {
            put_back = byte;
            break;
        }
        bytes[length++] = (char)byte;
    }
    return length;
}
