// SHA-256 and CRC-32 over a buffer: long runs of arithmetic that keep many registers live.
#include <math.h>

#include "workload.h"

#define SIZE (1 << 18)
#define ROUNDS 60
#define BLOCK 64
#define STEPS 64
#define CRC_POLYNOMIAL 0xedb88320

static uint8_t data[SIZE];
static uint32_t initial_state[8];
static uint32_t step_constants[STEPS];
static uint32_t crc_table[256];

static uint32_t fraction_bits(double value)
{
    return (value - floor(value)) * 0x1p32;
}

// FIPS 180-4 takes its constants from the square and cube roots of the first primes.
static void make_tables(void)
{
    for (int number = 2, found = 0; found < STEPS; number++) {
        int divisor = 2;
        while (number % divisor != 0)
            divisor++;
        if (divisor < number)
            continue;
        if (found < 8)
            initial_state[found] = fraction_bits(sqrt(number));
        step_constants[found++] = fraction_bits(cbrt(number));
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        crc_table[byte] = crc;
    }
}

static uint32_t rotate(uint32_t word, int count)
{
    return word >> count | word << (32 - count);
}

static void sha256_block(uint32_t state[8], const uint8_t *block)
{
    uint32_t w[STEPS];
    for (int t = 0; t < 16; t++, block += 4)
        w[t] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
    for (int t = 16; t < STEPS; t++) {
        uint32_t s0 = rotate(w[t - 15], 7) ^ rotate(w[t - 15], 18) ^ w[t - 15] >> 3;
        uint32_t s1 = rotate(w[t - 2], 17) ^ rotate(w[t - 2], 19) ^ w[t - 2] >> 10;
        w[t] = w[t - 16] + s0 + w[t - 7] + s1;
    }

    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int t = 0; t < STEPS; t++) {
        uint32_t sum0 = rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22);
        uint32_t sum1 = rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25);
        uint32_t t1 = h + sum1 + ((e & f) ^ (~e & g)) + step_constants[t] + w[t];
        uint32_t t2 = sum0 + ((a & b) ^ (a & c) ^ (b & c));
        h = g;
        g = f;
        f = e;
        e = d + t1;
        d = c;
        c = b;
        b = a;
        a = t1 + t2;
    }
    const uint32_t result[] = {a, b, c, d, e, f, g, h};
    for (int i = 0; i < 8; i++)
        state[i] += result[i];
}

static uint32_t crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;
    while (size-- > 0)
        crc = crc_table[(crc ^ *bytes++) & 0xff] ^ crc >> 8;
    return ~crc;
}

static void check_published_values(void)
{
    const uint8_t padded_abc[BLOCK] = {'a', 'b', 'c', 0x80, [BLOCK - 1] = 3 * 8};
    uint32_t state[8];
    memcpy(state, initial_state, sizeof state);
    sha256_block(state, padded_abc);
    require(state[0] == 0xba7816bf && state[7] == 0xf20015ad, "SHA-256 of abc");
    require(crc32((const uint8_t *)"123456789", 9) == 0xcbf43926, "CRC-32 of 123456789");
}

int main(void)
{
    make_tables();
    check_published_values();
    for (int i = 0; i < SIZE; i++)
        data[i] = next_random();

    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t state[8];
        memcpy(state, initial_state, sizeof state);
        for (int offset = 0; offset < SIZE; offset += BLOCK)
            sha256_block(state, data + offset);
        memcpy(data, state, sizeof state);
        checksum = mix(checksum, crc32(data, SIZE));
    }
    return report(checksum);
}
