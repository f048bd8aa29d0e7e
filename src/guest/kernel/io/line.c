// The line discipline: what happens to each key as it arrives. All echoing is done here.

#include "dev/dev.h"
#include "io/tty.h"
#include "proc/proc.h"

#define CONTROL(letter) (0x1f & (letter))
#define DELETE 0x7f
#define TAB_WIDTH 8

struct tty tty = {
    .modes.c_iflag = ICRNL | IUTF8,
    .modes.c_oflag = OPOST | ONLCR,
    .modes.c_cflag = B38400 | CS8 | CREAD,
    .modes.c_lflag = ISIG | ICANON | ECHO | ECHOE | ECHOK | ECHOCTL | ECHOKE | IEXTEN,
    .modes.c_cc[VINTR] = CONTROL('C'),
    .modes.c_cc[VQUIT] = CONTROL('\\'),
    .modes.c_cc[VERASE] = DELETE,
    .modes.c_cc[VKILL] = CONTROL('U'),
    .modes.c_cc[VEOF] = CONTROL('D'),
    .modes.c_cc[VMIN] = 1,
    .modes.c_cc[VSUSP] = CONTROL('Z'),
    .modes.c_cc[VWERASE] = CONTROL('W'),
    .modes.c_cc[VLNEXT] = CONTROL('V'),
    .size = {.ws_row = 24, .ws_col = 80},
};

// Larger than the limit, because the end of a paste arrives as several keys at once.
static struct key keys[2 * MAX_INPUT];
static unsigned column;

static bool has_mode(tcflag_t local_mode)
{
    return tty.modes.c_lflag & local_mode;
}

static bool is_control(uint8_t byte)
{
    return byte < ' ' || byte == DELETE;
}

static bool continues_character(uint8_t byte)
{
    return (byte & 0xc0) == 0x80 && (tty.modes.c_iflag & IUTF8);
}

void tty_output(char byte)
{
    if (!is_control(byte)) {
        column += !continues_character(byte);
    } else if (byte == '\n' && (tty.modes.c_oflag & OPOST) && (tty.modes.c_oflag & ONLCR)) {
        tty_output('\r');
    } else if (byte == '\r') {
        column = 0;
    } else if (byte == '\t') {
        column += TAB_WIDTH - column % TAB_WIDTH;
    } else if (byte == '\b' && column > 0) {
        column--;
    }
    uart_put(byte);
}

// Returns the columns taken.
static unsigned echo(uint8_t byte)
{
    unsigned before = column;
    if (has_mode(ECHO) && has_mode(ECHOCTL) && is_control(byte) && byte != '\n' && byte != '\t') {
        tty_output('^');
        tty_output(byte ^ '@');
    } else if (has_mode(ECHO) || (byte == '\n' && has_mode(ECHONL) && has_mode(ICANON))) {
        tty_output(byte);
    }
    return column > before ? column - before : 0;
}

struct key *tty_key(size_t count)
{
    return &keys[count % COUNT_OF(keys)];
}

bool tty_has_room(void)
{
    return tty.typed - tty.read < MAX_INPUT;
}

void tty_discard_input(void)
{
    tty.read = tty.typed;
    tty.ready = tty.typed;
}

// A line that fills the buffer is handed over as it is, where other systems drop the rest.
static void store(struct key key)
{
    key.is_pasted = tty.is_pasting;
    *tty_key(tty.typed++) = key;
    if (key.ends_line || !has_mode(ICANON) || tty.typed - tty.ready >= MAX_INPUT) {
        tty.ready = tty.typed;
        wake(&tty);
    }
}

static bool can_erase(void)
{
    return tty.typed != tty.ready;
}

void tty_erase_character(void)
{
    const struct key *key;
    do {
        key = tty_key(--tty.typed);
        for (unsigned i = 0; i < key->width && has_mode(ECHOE); i++) {
            tty_output('\b');
            tty_output(' ');
            tty_output('\b');
        }
    } while (can_erase() && continues_character(key->byte));
}

static bool ends_in_blank(void)
{
    uint8_t last = tty_key(tty.typed - 1)->byte;
    return last == ' ' || last == '\t';
}

bool tty_quotes_next_key(uint8_t byte)
{
    return tty_is_key(byte, VLNEXT) && has_mode(IEXTEN) && has_mode(ICANON);
}

static void edit_line(uint8_t byte)
{
    if (tty_is_key(byte, VERASE) || (byte == '\b' && tty_is_key(DELETE, VERASE))) {
        if (can_erase())
            tty_erase_character();
    } else if (tty_is_key(byte, VKILL)) {
        while (can_erase())
            tty_erase_character();
    } else if (tty_is_key(byte, VWERASE) && has_mode(IEXTEN)) {
        while (can_erase() && ends_in_blank())
            tty_erase_character();
        while (can_erase() && !ends_in_blank())
            tty_erase_character();
    } else if (tty_quotes_next_key(byte)) {
        tty.next_is_literal = true;
    } else if (tty_is_key(byte, VEOF)) {
        store((struct key){byte, .ends_line = true, .is_end_of_file = true});
    } else {
        store((struct key){byte, echo(byte), .ends_line = byte == '\n' || tty_is_key(byte, VEOL)});
    }
}

int tty_signal_for(uint8_t byte)
{
    if (!has_mode(ISIG))
        return 0;
    if (tty_is_key(byte, VINTR))
        return SIGINT;
    if (tty_is_key(byte, VQUIT))
        return SIGQUIT;
    return tty_is_key(byte, VSUSP) ? SIGTSTP : 0;
}

void tty_signal(uint8_t byte)
{
    if (!has_mode(NOFLSH)) {
        tty_discard_input();
        paste_cancel();
    }
    echo(byte);
    signal_group(tty.foreground, tty_signal_for(byte));
}

void tty_input(uint8_t byte)
{
    tcflag_t input_modes = tty.modes.c_iflag;
    if (input_modes & ISTRIP)
        byte &= 0x7f;
    if (tty.next_is_literal) {
        tty.next_is_literal = false;
        store((struct key){byte, .width = echo(byte)});
        return;
    }

    if (byte == '\r' && (input_modes & IGNCR))
        return;
    if (byte == '\r' && (input_modes & ICRNL))
        byte = '\n';
    else if (byte == '\n' && (input_modes & INLCR))
        byte = '\r';

    if (tty_signal_for(byte)) {
        tty_signal(byte);
    } else if (has_mode(ICANON)) {
        edit_line(byte);
    } else {
        // Marked as the cooked mode would, in case the mode changes before it is read.
        bool is_end_of_file = tty_is_key(byte, VEOF);
        store((struct key){byte, echo(byte), .ends_line = byte == '\n' || is_end_of_file,
                           .is_end_of_file = is_end_of_file});
    }
}
