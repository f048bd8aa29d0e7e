// The console. A key goes from the UART through backlog.c and paste.c to line.c, which turns keys
// into input. tty.c is the file that programs see.
#pragma once

#include "kernel.h"

#include <sys/ioctl.h>
#include <termios.h>

// One byte of input. End-of-file is a key like any other, so it keeps its place among them.
struct key {
    uint8_t byte;
    uint8_t width : 4; // the columns that its echo took, and that erasing it must clear
    bool ends_line : 1;
    bool is_end_of_file : 1;
    bool is_pasted : 1;
};

struct tty {
    struct termios modes;
    struct winsize size;
    pid_t session; // whose controlling terminal this is, or 0
    pid_t foreground;

    // Counts of keys, which only grow: read, then ready to be read, then still being edited.
    size_t read;
    size_t ready;
    size_t typed;

    bool next_is_literal;
    bool is_pasting;
    bool last_read_was_pasted;
};

extern struct tty tty;

static inline bool tty_is_cooked(void)
{
    return tty.modes.c_lflag & ICANON;
}

static inline bool tty_is_key(uint8_t byte, int function)
{
    return byte == tty.modes.c_cc[function] && byte != _POSIX_VDISABLE;
}

// backlog.c
bool tty_can_receive(void);
void tty_receive(uint8_t byte);
void tty_refill(size_t wanted);

// paste.c
void paste_filter(uint8_t byte);
void paste_cancel(void);
void paste_drop_brackets(void);

// line.c
void tty_output(char byte);
bool tty_has_room(void);
void tty_input(uint8_t byte);
struct key *tty_key(size_t count);
void tty_erase_character(void);
bool tty_quotes_next_key(uint8_t byte);
int tty_signal_for(uint8_t byte);
void tty_signal(uint8_t byte);
void tty_discard_input(void);

// tty.c
void tty_end_session(pid_t session);
