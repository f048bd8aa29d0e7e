// The heap, which never returns NULL, and arenas, which are freed all at once or back to a mark.
// Nearly everything lives in an arena, so an error can abandon a command without leaking.
#include "base.h"

enum { BLOCK_SIZE = 2048, ALIGNMENT = 8 };

struct block {
    struct block *below;
    size_t size;
    _Alignas(ALIGNMENT) char bytes[];
};

struct arena scratch;

// A loop whose body crosses the end of a block would otherwise call malloc on every turn.
static struct block *spare;

void *heap_resize(void *memory, size_t size)
{
    void *resized = size < PTRDIFF_MAX ? realloc(memory, size ? size : 1) : NULL;
    if (!resized)
        fail("out of memory");
    return resized;
}

void *heap_alloc(size_t size)
{
    return memset(heap_resize(NULL, size), 0, size);
}

char *heap_copy(const char *string)
{
    size_t size = strlen(string) + 1;
    return memcpy(heap_resize(NULL, size), string, size);
}

static struct block *new_block(size_t size)
{
    if (size < BLOCK_SIZE)
        size = BLOCK_SIZE;
    struct block *block = spare;
    if (block && size == BLOCK_SIZE)
        spare = NULL;
    else
        block = heap_resize(NULL, sizeof *block + size);
    block->size = size;
    return block;
}

// The memory is not cleared.
void *arena_alloc(struct arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (!arena->top || size > arena->top->size - arena->used) {
        struct block *block = new_block(size);
        block->below = arena->top;
        arena->top = block;
        arena->used = 0;
    }
    arena->used += size;
    return arena->top->bytes + arena->used - size;
}

char *arena_copy(struct arena *arena, const char *bytes, size_t length)
{
    char *copy = arena_alloc(arena, length + 1);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

void arena_release(struct arena *arena, struct arena mark)
{
    while (arena->top != mark.top) {
        struct block *block = arena->top;
        arena->top = block->below;
        if (!spare && block->size == BLOCK_SIZE)
            spare = block;
        else
            free(block);
    }
    arena->used = mark.used;
}
