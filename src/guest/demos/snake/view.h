// Shows a game on an ANSI terminal of at least 66 columns and 21 rows.
#pragma once

#include "game.h"

void view_open(void);
void view_update(const struct game *game);
void view_close(void);
