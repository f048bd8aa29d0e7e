// Address spaces under Sv32. The upper half of each is the kernel's: RAM at its own addresses, and
// the devices. A page that may be written is never writable while it is shared.

#include "boot/board.h"
#include "mem/mem.h"
#include "proc/proc.h"

#define ENTRIES 1024
#define ROOT_INDEX(address) ((address) / MEGAPAGE_SIZE)
#define LEAF_INDEX(address) ((address) / PAGE_SIZE % ENTRIES)
#define PTE_FOR(page) ((uintptr_t)(page) / PAGE_SIZE << 10)
#define PAGE_OF(pte) ((void *)(((pte) >> 10) * PAGE_SIZE))

#define KERNEL_PAGE (PTE_V | PTE_R | PTE_W | PTE_G | PTE_A | PTE_D)
#define USER_PAGE (PTE_V | PTE_R | PTE_U | PTE_A | PTE_D)

static _Alignas(PAGE_SIZE) pte_t kernel_root[ENTRIES];
static const pte_t *active_root;
static size_t mapped_ram;

static void map_kernel(pte_t *root)
{
    static const uint32_t devices[] = {HALT_BASE, CLINT_BASE, PLIC_BASE, UART_BASE};
    for (uint32_t address = RAM_BASE; address < RAM_BASE + mapped_ram; address += MEGAPAGE_SIZE)
        root[ROOT_INDEX(address)] = PTE_FOR(address) | KERNEL_PAGE | PTE_X;
    for (size_t i = 0; i < COUNT_OF(devices); i++) {
        uint32_t megapage = devices[i] & -MEGAPAGE_SIZE;
        root[ROOT_INDEX(DEVICE_WINDOW + megapage)] = PTE_FOR(megapage) | KERNEL_PAGE;
    }
}

static void activate(const pte_t *root)
{
    if (root == active_root)
        return;
    active_root = root;
    CSR_WRITE(satp, SATP_SV32 | (uintptr_t)root / PAGE_SIZE);
    INSTRUCTION("sfence.vma");
}

void kernel_space_init(size_t ram_size)
{
    mapped_ram = ram_size;
    map_kernel(kernel_root);
    activate(kernel_root);
}

void space_activate(const struct space *space)
{
    activate(space->root);
}

int space_create(struct space *space)
{
    *space = (struct space){.root = page_take_zeroed(), .stack_bottom = STACK_TOP};
    if (!space->root)
        return -ENOMEM;
    map_kernel(space->root);
    return 0;
}

static pte_t *find_entry(const struct space *space, uaddr address)
{
    pte_t table = space->root[ROOT_INDEX(address)];
    return table ? (pte_t *)PAGE_OF(table) + LEAF_INDEX(address) : NULL;
}

// The first mapping at or above *address and below `end`, with *address moved to it.
static inline pte_t *next_mapping(const struct space *space, uaddr *address, uaddr end)
{
    while (*address < end) {
        pte_t *entry = find_entry(space, *address);
        if (entry && *entry)
            return entry;
        *address = entry ? *address + PAGE_SIZE : (*address & -MEGAPAGE_SIZE) + MEGAPAGE_SIZE;
    }
    return NULL;
}

static int add_entry(struct space *space, uaddr address, pte_t entry)
{
    pte_t *table = &space->root[ROOT_INDEX(address)];
    if (!*table) {
        const void *page = page_take_zeroed();
        if (!page)
            return -ENOMEM;
        *table = PTE_FOR(page) | PTE_V;
    }
    *find_entry(space, address) = entry;
    space->page_count++;
    return 0;
}

// Takes over the caller's use of the page, even on failure. A NULL page is such a failure.
int space_map(struct space *space, uaddr address, void *page, pte_t permissions)
{
    if (!page)
        return -ENOMEM;
    if ((permissions & PTE_W) && page_is_shared(page))
        permissions ^= PTE_W | PTE_COPY_ON_WRITE;
    int result = add_entry(space, address, PTE_FOR(page) | USER_PAGE | permissions);
    if (result < 0)
        page_release(page);
    return result;
}

static void unmap(struct space *space, uaddr address, uaddr end)
{
    for (pte_t *entry; (entry = next_mapping(space, &address, end)); address += PAGE_SIZE) {
        page_release(PAGE_OF(*entry));
        *entry = 0;
        space->page_count--;
    }
    INSTRUCTION("sfence.vma");
}

void space_destroy(struct space *space)
{
    if (!space->root)
        return;
    if (space->root == active_root)
        activate(kernel_root);
    unmap(space, USER_BOTTOM, space->heap_end);
    unmap(space, space->stack_bottom, STACK_TOP);
    for (const pte_t *table = space->root; table < space->root + ROOT_INDEX(STACK_TOP); table++) {
        if (*table)
            page_release(PAGE_OF(*table));
    }
    page_release(space->root);
    space->root = NULL;
}

static int share(struct space *child, const struct space *parent, uaddr address, uaddr end)
{
    for (pte_t *entry; (entry = next_mapping(parent, &address, end)); address += PAGE_SIZE) {
        if (*entry & PTE_W)
            *entry ^= PTE_W | PTE_COPY_ON_WRITE;
        TRY(add_entry(child, address, *entry));
        page_share(PAGE_OF(*entry));
    }
    return 0;
}

int space_fork(struct space *child, struct space *parent)
{
    TRY(space_create(child));
    child->zero_start = parent->zero_start;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->stack_bottom = parent->stack_bottom;
    int result = share(child, parent, USER_BOTTOM, parent->heap_end);
    if (result == 0)
        result = share(child, parent, parent->stack_bottom, STACK_TOP);
    INSTRUCTION("sfence.vma");
    if (result < 0)
        space_destroy(child);
    return result;
}

static int map_zeroes(struct space *space, uaddr page_address)
{
    bool in_heap = page_address >= space->zero_start && page_address < space->heap_end;
    if (!in_heap && page_address < space->stack_bottom) {
        bool is_allowed = STACK_TOP - page_address <= limit_of(RLIMIT_STACK) &&
                          limit_allows_space(space->heap_end, page_address);
        if (!is_allowed)
            return -EFAULT;
        space->stack_bottom = page_address;
    }
    return space_map(space, page_address, page_take_zeroed(), PTE_W);
}

static int make_writable(pte_t *entry)
{
    if (!(*entry & PTE_COPY_ON_WRITE))
        return -EFAULT;
    void *page = PAGE_OF(*entry);
    if (page_is_shared(page)) {
        void *copy = page_take();
        if (!copy)
            return -ENOMEM;
        memcpy(copy, page, PAGE_SIZE);
        page_release(page);
        *entry = PTE_FOR(copy) | (*entry & PTE_FLAGS);
        if (*entry & PTE_X)
            INSTRUCTION("fence.i");
    }
    *entry ^= PTE_W | PTE_COPY_ON_WRITE;
    return 0;
}

// Does what a page fault at this address calls for, and returns where the kernel can reach that
// byte. NULL if the program has no right to it, or memory has run out.
void *space_resolve(struct space *space, uaddr address, enum access access)
{
    if (address >= STACK_TOP)
        return NULL;
    pte_t *entry = find_entry(space, address);
    if (!entry || !*entry) {
        if (map_zeroes(space, PAGE_DOWN(address)) < 0)
            return NULL;
        entry = find_entry(space, address);
        INSTRUCTION("sfence.vma");
    } else if (access == WRITING && !(*entry & PTE_W)) {
        if (make_writable(entry) < 0)
            return NULL;
        INSTRUCTION("sfence.vma");
    }
    return (char *)PAGE_OF(*entry) + address % PAGE_SIZE;
}

void space_set_break(struct space *space, uaddr heap_end)
{
    unmap(space, PAGE_UP(heap_end), space->heap_end);
    space->heap_end = heap_end;
}
