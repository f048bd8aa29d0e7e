// picolibc copies bytes unless both sides are aligned alike. This machine loads misaligned words,
// so only the destination needs aligning. The kernel links this too.

#include <stdint.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) word;

#define WORDS_PER_TURN 8

void *memcpy(void *destination, const void *source, size_t size)
{
    char *to = destination;
    const char *from = source;
    const char *end = to + size;
    if (size >= 2 * sizeof(word)) {
        while ((uintptr_t)to % sizeof(word) != 0)
            *to++ = *from++;
        while (to <= end - WORDS_PER_TURN * sizeof(word)) {
#pragma GCC unroll 8
            for (int i = 0; i < WORDS_PER_TURN; i++)
                ((word *)to)[i] = ((const word *)from)[i];
            to += WORDS_PER_TURN * sizeof(word);
            from += WORDS_PER_TURN * sizeof(word);
        }
        for (; to <= end - sizeof(word); to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
    }
    while (to < end)
        *to++ = *from++;
    return destination;
}
