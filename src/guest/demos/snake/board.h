// The devices that snake uses: the UART for keys and text, and the CLINT for time.
#pragma once

#include <stdint.h>

#define MTIME_PER_MS 10000
#define NEVER UINT64_MAX
#define NO_KEY (-1)

void board_init(void);
_Noreturn void board_halt(int code);
void board_put(char byte);
uint64_t board_time(void);

// Sleeps until a key arrives, or returns NO_KEY once board_time() has reached `deadline`.
int board_wait_key(uint64_t deadline);
