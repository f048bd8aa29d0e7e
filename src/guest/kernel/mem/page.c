// Physical memory. Pages that were never used are handed out by moving a pointer, so boot builds
// no free list and a machine touches only the RAM that it needs.

#include "boot/board.h"
#include "mem/mem.h"

extern char kernel_end[];

size_t free_page_count;

static char *never_used = kernel_end;
static void *free_list;
static uint16_t *user_counts;

static uint16_t *users_of(const void *page)
{
    return &user_counts[((uintptr_t)page - RAM_BASE) / PAGE_SIZE];
}

void page_init(size_t ram_size)
{
    free_page_count = (RAM_BASE + ram_size - (uintptr_t)kernel_end) / PAGE_SIZE;
    user_counts = page_reserve(ram_size / PAGE_SIZE * sizeof *user_counts);
}

// Sets contiguous memory aside for good, uncleared. Only for use during boot.
void *page_reserve(size_t size)
{
    void *start = never_used;
    never_used += PAGE_UP(size);
    free_page_count -= PAGE_UP(size) / PAGE_SIZE;
    return start;
}

void *page_take(void)
{
    if (free_page_count == 0)
        return NULL;
    free_page_count--;
    void *page = free_list;
    if (page) {
        free_list = *(void **)page;
    } else {
        page = never_used;
        never_used += PAGE_SIZE;
    }
    *users_of(page) = 1;
    return page;
}

void *page_take_zeroed(void)
{
    void *page = page_take();
    return page ? memset(page, 0, PAGE_SIZE) : NULL;
}

void page_share(const void *page)
{
    ++*users_of(page);
}

bool page_is_shared(const void *page)
{
    return *users_of(page) > 1;
}

void page_release(void *page)
{
    if (!page || --*users_of(page) > 0)
        return;
    *(void **)page = free_list;
    free_list = page;
    free_page_count++;
}

void *pool_take(struct pool *pool)
{
    if (!pool->free) {
        char *page = page_take();
        if (!page)
            return NULL;
        for (size_t end = pool->object_size; end <= PAGE_SIZE; end += pool->object_size)
            pool_release(pool, page + end - pool->object_size);
    }
    void *object = pool->free;
    pool->free = *(void **)object;
    return memset(object, 0, pool->object_size);
}

void pool_release(struct pool *pool, void *object)
{
    *(void **)object = pool->free;
    pool->free = object;
}
