// Draws the game. It remembers what the terminal shows and sends only what changed.
#include "view.h"

#include "board.h"

#define CSI "\033["
#define CLEAR_SCREEN CSI "2J"
#define CLEAR_LINE_END CSI "K"
#define HIDE_CURSOR CSI "?25l"
#define SHOW_CURSOR CSI "?25h"
#define GREEN(text) CSI "32m" text CSI "m"
#define RED(text) CSI "31m" text CSI "m"

// Rows and columns count from 1. A cell is two columns wide, which makes it about square.
#define CELL_COLUMNS 2
#define SCORE_ROW 1
#define FRAME_ROW 2
#define STATUS_ROW (FRAME_ROW + HEIGHT + 2)

static const char *const glyphs[] = {
    [EMPTY] = "  ",
    [BODY] = GREEN("▒▒"),
    [HEAD] = GREEN("██"),
    [FOOD] = RED("()"),
};

static const char *const statuses[] = {
    [READY] = "PRESS SPACE TO START. WASD steers, Q quits.",
    [PLAYING] = "WASD steers, Q quits.",
    [LOST] = "GAME OVER. Space plays again, Q quits.",
    [WON] = "YOU WIN. Space plays again, Q quits.",
};

static uint8_t shown_tiles[CELLS];
static int shown_score = -1;
static const char *shown_status;

static void put_text(const char *text)
{
    while (*text)
        board_put(*text++);
}

static void put_number(int number)
{
    if (number >= 10)
        put_number(number / 10);
    board_put('0' + number % 10);
}

static void move_to(int row, int column)
{
    put_text(CSI);
    put_number(row);
    board_put(';');
    put_number(column);
    board_put('H');
}

static void put_frame_row(const char *left, const char *middle, const char *right)
{
    put_text(left);
    for (int i = 0; i < WIDTH * CELL_COLUMNS; i++)
        put_text(middle);
    put_text(right);
    put_text("\r\n");
}

void view_open(void)
{
    put_text(CLEAR_SCREEN HIDE_CURSOR);
    move_to(SCORE_ROW, 1);
    put_text("SNAKE\r\n");
    put_frame_row("┌", "─", "┐");
    for (int y = 0; y < HEIGHT; y++)
        put_frame_row("│", " ", "│");
    put_frame_row("└", "─", "┘");
}

void view_update(const struct game *game)
{
    for (int cell = 0; cell < CELLS; cell++) {
        if (shown_tiles[cell] == game->tiles[cell])
            continue;
        shown_tiles[cell] = game->tiles[cell];
        move_to(FRAME_ROW + 1 + cell / WIDTH, 2 + cell % WIDTH * CELL_COLUMNS);
        put_text(glyphs[game->tiles[cell]]);
    }
    if (shown_score != game->score) {
        shown_score = game->score;
        move_to(SCORE_ROW, sizeof "SNAKE   ");
        put_text("SCORE: ");
        put_number(game->score);
        put_text(CLEAR_LINE_END);
    }
    if (shown_status != statuses[game->phase]) {
        shown_status = statuses[game->phase];
        move_to(STATUS_ROW, 1);
        put_text(shown_status);
        put_text(CLEAR_LINE_END);
    }
}

void view_close(void)
{
    move_to(STATUS_ROW, 1);
    put_text(SHOW_CURSOR "\r\n");
}
