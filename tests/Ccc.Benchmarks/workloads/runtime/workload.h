// What the workloads share. Each one checks its own result where it can, and prints a checksum
// that the benchmark compares between emulators.
#pragma once

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static inline uint32_t next_random(void)
{
    static uint32_t state = 2463534242;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}

static inline uint32_t mix(uint32_t checksum, uint32_t value)
{
    return (checksum ^ value) * 16777619 + (checksum >> 15);
}

static inline void require(int holds, const char *claim)
{
    if (!holds) {
        printf("wrong: %s\n", claim);
        _exit(1);
    }
}

static inline int report(uint32_t checksum)
{
    printf("checksum %08" PRIx32 "\n", checksum);
    return 0;
}

// Fills `text` with words and a final NUL. Some words are far more common than others.
static inline void make_text(char *text, size_t size)
{
    size_t length = 0;
    while (length < size - 1) {
        uint32_t vocabulary = 1 + next_random() % 4096;
        uint32_t word = next_random() % vocabulary % (1 + next_random() % 4096);
        uint32_t letters = (word + 1) * 2654435761u;
        for (uint32_t i = 0; i < 2 + word % 6 && length < size - 2; i++, letters /= 26)
            text[length++] = 'a' + letters % 26;
        text[length++] = next_random() % 12 == 0 ? '\n' : ' ';
    }
    text[length] = '\0';
}
