// Compresses text with LZ77 and Elias gamma codes, and expands it again:
// byte loads, hash chains and bit packing.
#include "workload.h"

#define SIZE (1 << 20)
#define ROUNDS 3
#define WINDOW_BITS 15
#define WINDOW (1 << WINDOW_BITS)
#define HASH_BITS 14
#define MIN_MATCH 3
#define MAX_MATCH 258
#define MAX_CHAIN 32
#define NONE (-WINDOW)

struct bits {
    uint8_t *next;
    uint32_t pending;
    int count;
};

static char text[SIZE];
static char restored[SIZE];
static uint8_t packed[2 * SIZE];
static int32_t latest[1 << HASH_BITS];
static int32_t earlier[WINDOW];

static void put_bits(struct bits *bits, uint32_t value, int count)
{
    bits->pending = bits->pending << count | value;
    for (bits->count += count; bits->count >= 8; bits->count -= 8)
        *bits->next++ = bits->pending >> (bits->count - 8);
}

static uint32_t get_bits(struct bits *bits, int count)
{
    for (; bits->count < count; bits->count += 8)
        bits->pending = bits->pending << 8 | *bits->next++;
    bits->count -= count;
    return bits->pending >> bits->count & ((1u << count) - 1);
}

static void put_gamma(struct bits *bits, uint32_t value)
{
    int zeros = 0;
    while (value >> zeros > 1)
        zeros++;
    put_bits(bits, value, 2 * zeros + 1);
}

static uint32_t get_gamma(struct bits *bits)
{
    int zeros = 0;
    while (get_bits(bits, 1) == 0)
        zeros++;
    return 1u << zeros | get_bits(bits, zeros);
}

// Records `position` under the hash of its first bytes, and returns the previous such position.
static int remember(int position)
{
    if (position + MIN_MATCH > SIZE)
        return NONE;
    uint32_t start = text[position] << 16 | text[position + 1] << 8 | text[position + 2];
    uint32_t hash = start * 2654435761u >> (32 - HASH_BITS);
    int previous = latest[hash];
    earlier[position % WINDOW] = previous;
    latest[hash] = position;
    return previous;
}

static int longest_match(int position, int *distance)
{
    int limit = SIZE - position < MAX_MATCH ? SIZE - position : MAX_MATCH;
    int best = 0;
    int candidate = remember(position);
    for (int tries = 0; tries < MAX_CHAIN && position - candidate < WINDOW; tries++) {
        int length = 0;
        while (length < limit && text[candidate + length] == text[position + length])
            length++;
        if (length > best) {
            best = length;
            *distance = position - candidate;
        }
        candidate = earlier[candidate % WINDOW];
    }
    return best;
}

static size_t compress(void)
{
    struct bits bits = {.next = packed};
    for (int i = 0; i < 1 << HASH_BITS; i++)
        latest[i] = NONE;
    for (int position = 0; position < SIZE; position++) {
        int distance = 0;
        int length = longest_match(position, &distance);
        if (length < MIN_MATCH) {
            put_gamma(&bits, 1);
            put_bits(&bits, (uint8_t)text[position], 8);
            continue;
        }
        put_gamma(&bits, length);
        put_bits(&bits, distance, WINDOW_BITS);
        while (--length > 0)
            remember(++position);
    }
    put_bits(&bits, 0, 7);
    return bits.next - packed;
}

static void expand(void)
{
    struct bits bits = {.next = packed};
    for (int position = 0; position < SIZE;) {
        uint32_t length = get_gamma(&bits);
        if (length == 1) {
            restored[position++] = get_bits(&bits, 8);
            continue;
        }
        for (int distance = get_bits(&bits, WINDOW_BITS); length > 0; length--, position++)
            restored[position] = restored[position - distance];
    }
}

int main(void)
{
    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        make_text(text, SIZE);
        checksum = mix(checksum, compress());
        expand();
        require(memcmp(text, restored, SIZE) == 0, "the text survives the round trip");
    }
    return report(checksum);
}
