// Physical pages, small objects and address spaces.
#pragma once

#include "boot/riscv.h"
#include "kernel.h"

// page.c. Pages are counted: page_release() frees one when its last user lets go.
void page_init(size_t ram_size);
void *page_reserve(size_t size);
void *page_take(void);
void *page_take_zeroed(void);
void page_share(const void *page);
bool page_is_shared(const void *page);
void page_release(void *page);
extern size_t free_page_count;

// Below RESERVE_PAGES a process is killed, so an ordinary system call always finds memory.
// Requests that a program can be refused (brk, fork, exec, a write to a pipe) stop well short of
// that.
#define RESERVE_PAGES 48
#define COMFORT_PAGES 128

// A supply of zeroed objects of one size.
struct pool {
    size_t object_size;
    void *free;
};
void *pool_take(struct pool *pool);
void pool_release(struct pool *pool, void *object);

// space.c. From the bottom: unmapped, the program, its heap, unmapped, and the stack.
#define USER_BOTTOM PAGE_SIZE
#define STACK_TOP 0x80000000U
#define STACK_LIMIT (STACK_TOP - (8U << 20))
#define HEAP_LIMIT (STACK_LIMIT - (1U << 20)) // the gap is the stack's guard

typedef uint32_t pte_t;

struct space {
    pte_t *root;
    uaddr zero_start; // from here to the break, pages appear zeroed when first touched
    uaddr heap_start;
    uaddr heap_end;     // the break
    uaddr stack_bottom; // the lowest page that the stack has reached
    size_t page_count;
};

enum access { READING, WRITING };

void kernel_space_init(size_t ram_size);
int space_create(struct space *space);
int space_fork(struct space *child, struct space *parent);
void space_destroy(struct space *space);
void space_activate(const struct space *space);
int space_map(struct space *space, uaddr address, void *page, pte_t permissions);
void *space_resolve(struct space *space, uaddr address, enum access access);
void space_set_break(struct space *space, uaddr heap_end);

// user.c. All but space_write() work on the current process.
int space_write(struct space *space, uaddr to, const void *from, size_t size);
int copy_to_user(uaddr to, const void *from, size_t size);
int copy_from_user(void *to, uaddr from, size_t size);
long user_span(uaddr address, size_t size, enum access access, char **bytes);
long user_string_length(uaddr string, size_t limit);
int copy_path_from_user(char path[PATH_MAX], uaddr from);

// pressure.c
bool memory_can_spare(size_t pages);
void memory_relieve(void);
