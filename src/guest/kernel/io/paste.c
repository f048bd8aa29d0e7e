// Pasted text, which a terminal may send between two brackets. The keys between them are marked, so
// that a line editor can tell a pasted Tab from a pressed one. A reader in cooked mode never sees
// the brackets. One in raw mode does, as it sees every escape sequence: to hide the first bracket
// from it, each press of Esc would have to wait for a timer.

#include "io/tty.h"

#define BRACKET_LENGTH 6

static const char opening[] = "\033[200~";
static const char closing[] = "\033[201~";

static size_t matched; // how much of the next bracket has come

static void pass_on(const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        tty_input(bytes[i]);
}

static bool is_at(const char *text, size_t length, size_t count)
{
    for (size_t i = 0; i < length; i++) {
        if (tty_key(count + i)->byte != text[i])
            return false;
    }
    return true;
}

// The start of the bracket has been passed on already, in case it was some other key.
static void begin_paste(uint8_t last_byte)
{
    size_t length = BRACKET_LENGTH - 1;
    bool can_erase = tty.typed - tty.ready >= length && is_at(opening, length, tty.typed - length);
    if (can_erase) {
        while (length-- > 0)
            tty_erase_character();
    } else {
        tty_input(last_byte);
    }
    tty.is_pasting = true;
}

static void end_paste(void)
{
    tty.is_pasting = false;
    if (!tty_is_cooked())
        pass_on(closing, BRACKET_LENGTH);
}

// For Ctrl+C, which gets a person out of a paste that has lost its end.
void paste_cancel(void)
{
    tty.is_pasting = false;
    matched = 0;
}

// During a paste more is sure to come, so what may be its end is held back until that is known.
void paste_filter(uint8_t byte)
{
    const char *bracket = tty.is_pasting ? closing : opening;
    if (byte != bracket[matched]) {
        size_t held = tty.is_pasting ? matched : 0;
        matched = 0;
        pass_on(bracket, held);
    }
    if (byte != bracket[matched] || tty.next_is_literal) {
        if (tty_is_key(byte, VINTR) && !tty.next_is_literal)
            paste_cancel();
        tty_input(byte);
    } else if (++matched == BRACKET_LENGTH) {
        matched = 0;
        if (tty.is_pasting)
            end_paste();
        else
            begin_paste(byte);
    } else if (!tty.is_pasting) {
        tty_input(byte);
    }
}

// For a change to cooked mode, when every unread key is ready to be read.
void paste_drop_brackets(void)
{
    size_t kept = tty.read;
    for (size_t next = tty.read; next != tty.typed;) {
        bool fits = tty.typed - next >= BRACKET_LENGTH;
        if (fits && (is_at(opening, BRACKET_LENGTH, next) || is_at(closing, BRACKET_LENGTH, next)))
            next += BRACKET_LENGTH;
        else
            *tty_key(kept++) = *tty_key(next++);
    }
    tty.ready = tty.typed = kept;
}
