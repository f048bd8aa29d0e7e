// Keys that arrive while the terminal's buffer is full. They wait here untouched until a reader
// runs out of input. Only the keys that send signals do not wait, so that Ctrl+C can stop a program
// that reads nothing, however much was typed ahead.

#include "dev/dev.h"
#include "io/tty.h"
#include "mem/mem.h"

#define MOST_PAGES 256

static uint8_t *pages[MOST_PAGES]; // a ring
static size_t added;
static size_t taken;
static bool next_is_literal;

static uint8_t **page_of(size_t count)
{
    return &pages[count / PAGE_SIZE % MOST_PAGES];
}

static void add(uint8_t byte)
{
    if (added % PAGE_SIZE == 0)
        *page_of(added) = page_take();
    (*page_of(added))[added % PAGE_SIZE] = byte;
    added++;
}

static uint8_t take(void)
{
    uint8_t *page = *page_of(taken);
    uint8_t byte = page[taken++ % PAGE_SIZE];
    if (taken == added || taken % PAGE_SIZE == 0)
        page_release(page);
    if (taken == added) {
        taken = added = 0;
        next_is_literal = false;
    }
    return byte;
}

static bool must_wait(void)
{
    return added != taken || !tty_has_room();
}

bool tty_can_receive(void)
{
    if (!must_wait() || added % PAGE_SIZE != 0)
        return true;
    return added - PAGE_DOWN(taken) < MOST_PAGES * PAGE_SIZE && free_page_count > COMFORT_PAGES;
}

void tty_receive(uint8_t byte)
{
    if (!must_wait()) {
        paste_filter(byte);
    } else if (next_is_literal || !tty_signal_for(byte)) {
        add(byte);
        next_is_literal = !next_is_literal && tty_quotes_next_key(byte);
    } else {
        while (added != taken && !(tty.modes.c_lflag & NOFLSH))
            take();
        tty_signal(byte);
    }
}

// Moves no more keys than the reader needs, since the next reader may want other modes.
void tty_refill(size_t wanted)
{
    while (added != taken && tty.ready - tty.read < wanted && tty_has_room())
        paste_filter(take());
    uart_resume();
}
