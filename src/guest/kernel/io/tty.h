// The console. line.c turns keys into input, and tty.c is the file that programs see.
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
};

extern struct tty tty;

// line.c
void tty_output(char byte);
bool tty_has_room(void);
void tty_input(uint8_t byte);
const struct key *tty_key(size_t count);
void tty_discard_input(void);

// tty.c
void tty_end_session(pid_t session);
