// Ordinary C, for which a compiler picks instructions from RVA22, Zcb and Zfa if it may. It prints
// a hash of each part's results, which must not depend on the ISA that it was built for.
#include <stdint.h>

#define ROUNDS 3000
#define UART ((volatile uint8_t *)0x10000000)
#define FINISHER ((volatile uint32_t *)0x100000)
#define PART __attribute__((noinline)) static uint64_t

// This comes first in the image. It turns the floating-point unit on, and gives main a stack.
__asm__(".globl _start\n"
        "_start: li t0, 0x2000; csrs mstatus, t0; li sp, 0x80100000; call main");

struct record {
    uint8_t tag, flags;
    int16_t balance;
};

static uint64_t bits_of(double value)
{
    uint64_t bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    return bits;
}

// A number of either sign, with eighths so that some are ties.
static double number(uint64_t seed)
{
    return (double)((int64_t)seed >> 50) / 8;
}

__attribute__((noinline)) static void update(struct record *record, uint64_t seed)
{
    record->tag += record->flags;
    record->flags ^= (uint8_t)~seed;
    record->balance = (int16_t)(record->balance * (int8_t)seed + record->tag);
}

PART small_fields(uint64_t seed)
{
    static struct record records[4];
    struct record *record = &records[seed % 4];
    __builtin_prefetch(record);
    update(record, seed >> 8);
    return (uint64_t)record->balance * (uint16_t)(seed >> 3) + (uint32_t)(seed * record->tag);
}

PART bit_fields(uint64_t seed)
{
    uint64_t rotated = seed << 13 | seed >> 51;
    uint64_t least = rotated < seed ? rotated : seed;
    return (least & ~seed) + (seed ^ 1ull << rotated % 64) * 8 + __builtin_popcountll(seed);
}

PART constants(uint64_t seed)
{
    double x = number(seed);
    float y = (float)x;
    return bits_of((x * 0.3125 + 2.5) / 128) + bits_of((y - 1.75f) * 0.0078125f / 3);
}

PART roundings(uint64_t seed)
{
    float x = (float)number(seed);
    return bits_of(__builtin_floorf(x)) + 3 * bits_of(__builtin_ceilf(x)) +
           5 * bits_of(__builtin_roundf(x)) + 7 * bits_of(__builtin_rint(number(seed)));
}

PART halves(uint64_t seed)
{
#ifdef __riscv_zfhmin
    volatile _Float16 half = (_Float16)(float)(seed % 2048);
    return bits_of(half / 4.0);
#else
    return bits_of((double)(seed % 2048) / 4);
#endif
}

int main(void)
{
    uint64_t (*const parts[])(uint64_t) = {small_fields, bit_fields, constants, roundings, halves};
    for (unsigned part = 0; part < sizeof parts / sizeof *parts; part++) {
        uint64_t seed = 1, hash = 0;
        for (int round = 0; round < ROUNDS; round++) {
            seed = seed * 6364136223846793005 + 1442695040888963407;
            hash = (hash ^ hash >> 29) * 31 + parts[part](seed);
        }
        for (int shift = 60; shift >= 0; shift -= 4) {
            *UART = "0123456789abcdef"[(hash >> shift) % 16];
        }
        *UART = '\n';
    }
    *FINISHER = 0x5555;
    return 0;
}
