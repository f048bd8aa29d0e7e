// The rules of snake. They know nothing of the screen, the keyboard or the clock.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define WIDTH 32
#define HEIGHT 16
#define CELLS (WIDTH * HEIGHT)

// Opposite directions differ in bit 1.
enum direction { UP, RIGHT, DOWN, LEFT };

enum tile { EMPTY, BODY, HEAD, FOOD };

enum phase { READY, PLAYING, LOST, WON };

// Turns wait for a tick each, so two quick keys make a U-turn and not a collision.
#define MAX_TURNS 3

struct game {
    enum phase phase;
    int score;
    uint8_t tiles[CELLS];    // an enum tile for each cell, row by row
    uint8_t headings[CELLS]; // for each cell of the snake, the enum direction in which it moved on
    int head;
    int tail;
    enum direction turns[MAX_TURNS];
    int turn_count;
    uint32_t random; // survives a reset, so each game has different food
};

void game_reset(struct game *game);
void game_steer(struct game *game, enum direction direction);
void game_tick(struct game *game);
