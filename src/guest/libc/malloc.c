// The heap. Blocks come in size classes, four to each doubling, and every class has a list of free
// blocks, so malloc and free take constant time however the heap has been used.

#include "call.h"

#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ALIGNMENT 16
#define HEADER sizeof(size_t) // a block's size class, just before the bytes handed out
#define LINEAR_CLASSES 4      // the smallest classes are 16, 32, 48 and 64 bytes
#define CLASS_COUNT 100
#define MAX_REQUEST ((1U << 30) - HEADER)
#define GROWTH (64 * 1024)

static void *free_lists[CLASS_COUNT];
static char *unused;     // where the next new block's header goes
static char *unused_end; // the break

void *sbrk(ptrdiff_t increment)
{
    char *old = (char *)CALL(SYS_brk, 0);
    if ((char *)CALL(SYS_brk, old + increment) != old + increment)
        return (void *)fail_with(ENOMEM);
    return old;
}

static size_t class_size(size_t class)
{
    if (class < LINEAR_CLASSES)
        return (class + 1) * ALIGNMENT;
    return (5 + class % 4) * ALIGNMENT << (class / 4 - 1);
}

static size_t class_for(size_t request)
{
    size_t units = (request + HEADER - 1) / ALIGNMENT;
    size_t class = 0;
    for (; units >= 8; units /= 2)
        class += 4;
    return class + units;
}

static size_t *header_of(void *block)
{
    return (size_t *)block - 1;
}

// Makes sure that `size` bytes are unused. A program's own sbrk() leaves a gap, which is skipped.
static int reserve(size_t size)
{
    if (size <= (size_t)(unused_end - unused))
        return 0;
    size_t growth = (size + ALIGNMENT + GROWTH) & -ALIGNMENT;
    char *start = sbrk(growth);
    if (start == (char *)-1)
        return -1;
    if (start != unused_end)
        unused = start + (-(uintptr_t)(start + HEADER) & (ALIGNMENT - 1));
    unused_end = start + growth;
    return 0;
}

static void *carve(size_t size, size_t alignment)
{
    if (size > MAX_REQUEST || alignment > MAX_REQUEST) {
        errno = ENOMEM;
        return NULL;
    }
    size_t class = class_for(size);
    if (reserve(class_size(class) + alignment) < 0)
        return NULL;
    unused += -(uintptr_t)(unused + HEADER) & (alignment - 1);
    void *block = unused + HEADER;
    unused += class_size(class);
    *header_of(block) = class;
    return block;
}

void *malloc(size_t size)
{
    void **list = size <= MAX_REQUEST ? &free_lists[class_for(size)] : NULL;
    if (!list || !*list)
        return carve(size, ALIGNMENT);
    void *block = *list;
    *list = *(void **)block;
    return block;
}

void free(void *block)
{
    if (!block)
        return;
    void **list = &free_lists[*header_of(block)];
    *(void **)block = *list;
    *list = block;
}

size_t malloc_usable_size(void *block)
{
    return block ? class_size(*header_of(block)) - HEADER : 0;
}

void *calloc(size_t count, size_t size)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total))
        total = SIZE_MAX;
    void *block = malloc(total);
    return block ? memset(block, 0, total) : NULL;
}

// The newest block can grow where it is, which spares a growing buffer both copies and memory.
static int grow_in_place(char *block, size_t size)
{
    size_t old_size = class_size(*header_of(block));
    if (size > MAX_REQUEST)
        return 0;
    size_t extra = class_size(class_for(size)) - old_size;
    char *end = block - HEADER + old_size;
    if (end != unused || reserve(extra) < 0 || end != unused)
        return 0;
    unused += extra;
    *header_of(block) = class_for(size);
    return 1;
}

void *realloc(void *block, size_t size)
{
    if (!block)
        return malloc(size);
    size_t capacity = malloc_usable_size(block);
    if (size <= capacity || grow_in_place(block, size))
        return block;
    void *larger = malloc(size);
    if (larger) {
        memcpy(larger, block, capacity);
        free(block);
    }
    return larger;
}

void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment & (alignment - 1)) {
        errno = EINVAL;
        return NULL;
    }
    return alignment <= ALIGNMENT ? malloc(size) : carve(size, alignment);
}

// picolibc's posix_memalign and valloc come here.
void *memalign(size_t alignment, size_t size)
{
    return aligned_alloc(alignment, size);
}
