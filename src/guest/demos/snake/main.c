// Snake on the bare machine: turns keys and timer ticks into moves, and sleeps in between.
#include "board.h"
#include "game.h"
#include "view.h"

#define TICK (125 * MTIME_PER_MS)
#define CTRL_C 0x03
#define ESC 0x1b

// Folds capitals and arrow keys onto the lower-case keys. An arrow is ESC [ A to ESC [ D,
// whose last byte must not be taken for a capital A or D.
static int translate(int byte)
{
    static enum { PLAIN, AFTER_ESC, IN_SEQUENCE } state;

    if (state == IN_SEQUENCE && byte >= ' ') {
        if (byte >= '@')
            state = PLAIN;
        return byte >= 'A' && byte <= 'D' ? "wsda"[byte - 'A'] : 0;
    }
    if (state == AFTER_ESC && (byte == '[' || byte == 'O')) {
        state = IN_SEQUENCE;
        return 0;
    }
    state = byte == ESC ? AFTER_ESC : PLAIN;
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

static void steer(struct game *game, int key)
{
    static const char keys[] = {[UP] = 'w', [LEFT] = 'a', [DOWN] = 's', [RIGHT] = 'd'};

    for (enum direction direction = UP; direction <= LEFT; direction++) {
        if (key == keys[direction])
            game_steer(game, direction);
    }
}

int main(void)
{
    static struct game game;
    uint64_t next_tick = 0;

    board_init();
    game_reset(&game);
    view_open();
    for (;;) {
        view_update(&game);
        int byte = board_wait_key(game.phase == PLAYING ? next_tick : NEVER);
        if (byte == NO_KEY) {
            game_tick(&game);
            next_tick += TICK;
            continue;
        }

        int key = translate(byte);
        if (key == 'q' || key == CTRL_C)
            break;
        if (game.phase == PLAYING) {
            steer(&game, key);
        } else if (key == ' ') {
            next_tick = board_time() + TICK;
            game_reset(&game);
            game.phase = PLAYING;
        }
    }
    view_close();
    return 0;
}
