// What the programs that fill the screen share: the terminal's modes, its size and its keys.
#pragma once

#include "../utils.h"

// terminal.c. Standard input is the keyboard, and standard output the screen.
enum terminal_flags {
    ALTERNATE_SCREEN = 1,
    SIGNAL_KEYS = 2, // Ctrl+C and Ctrl+Z still send their signals
};
void terminal_take(int flags);
void terminal_restore(void);
void terminal_size(size_t *rows, size_t *columns);
void catch_signal(int number, void (*handler)(int)); // unless it is ignored

// keys.c. Any other key is its byte.
#define CONTROL(letter) ((letter) ^ '@')
enum key {
    KEY_END_OF_INPUT = -1,
    KEY_UNKNOWN = 256,
    KEY_UP,
    KEY_DOWN,
    KEY_RIGHT,
    KEY_LEFT,
    KEY_HOME,
    KEY_END,
    KEY_DELETE,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
};
int read_key(void);
