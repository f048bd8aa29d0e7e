// The rules of snake. Food depends on the moves made and never on the clock,
// so the same keys on the same ticks always play the same game.
#include "game.h"

#define START_LENGTH 3
#define START_HEAD (HEIGHT / 2 * WIDTH + WIDTH / 2 - 1)
#define FIRST_FOOD (START_HEAD + 5)
#define WALL (-1)

static int neighbour(int cell, enum direction direction)
{
    switch (direction) {
    case UP:
        return cell < WIDTH ? WALL : cell - WIDTH;
    case DOWN:
        return cell >= CELLS - WIDTH ? WALL : cell + WIDTH;
    case LEFT:
        return cell % WIDTH == 0 ? WALL : cell - 1;
    default:
        return cell % WIDTH == WIDTH - 1 ? WALL : cell + 1;
    }
}

static void place_food(struct game *game)
{
    int empty_cells = CELLS - START_LENGTH - game->score;
    if (empty_cells == 0) {
        game->phase = WON;
        return;
    }
    int skip = (game->random >> 16) % empty_cells;
    int cell = 0;
    while (game->tiles[cell] != EMPTY || skip-- > 0)
        cell++;
    game->tiles[cell] = FOOD;
}

void game_reset(struct game *game)
{
    game->phase = READY;
    game->score = 0;
    game->turn_count = 0;
    game->head = START_HEAD;
    game->tail = START_HEAD - START_LENGTH + 1;
    for (int cell = 0; cell < CELLS; cell++) {
        game->tiles[cell] = cell >= game->tail && cell < game->head ? BODY : EMPTY;
        game->headings[cell] = RIGHT;
    }
    game->tiles[game->head] = HEAD;
    game->tiles[FIRST_FOOD] = FOOD;
}

void game_steer(struct game *game, enum direction direction)
{
    int count = game->turn_count;
    enum direction last = count > 0 ? game->turns[count - 1] : game->headings[game->head];
    bool is_turn = direction != last && direction != (last ^ 2);
    if (is_turn && count < MAX_TURNS)
        game->turns[game->turn_count++] = direction;
}

static void take_turn(struct game *game)
{
    if (game->turn_count == 0)
        return;
    game->headings[game->head] = game->turns[0];
    game->turn_count--;
    for (int i = 0; i < game->turn_count; i++)
        game->turns[i] = game->turns[i + 1];
}

void game_tick(struct game *game)
{
    take_turn(game);
    enum direction heading = game->headings[game->head];
    int next = neighbour(game->head, heading);

    // The tail moves away in the same tick, so the head may follow it closely.
    if (next == WALL || (game->tiles[next] == BODY && next != game->tail)) {
        game->phase = LOST;
        return;
    }

    bool eats = game->tiles[next] == FOOD;
    if (!eats) {
        game->tiles[game->tail] = EMPTY;
        game->tail = neighbour(game->tail, game->headings[game->tail]);
    }
    game->tiles[game->head] = BODY;
    game->tiles[next] = HEAD;
    game->headings[next] = heading;
    game->head = next;

    // A linear congruential generator, stirred by the path.
    game->random = (game->random + next) * 1664525 + 1013904223;
    if (eats) {
        game->score++;
        place_food(game);
    }
}
