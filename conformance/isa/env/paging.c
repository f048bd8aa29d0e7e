// Page tables for Sv32 and Sv39, in two arrangements that share the same three tables.
#include "env.h"

#define ROOT_SHIFT BY_XLEN(22, 30)
#define ENTRIES (PAGE / XBYTES)
#define IMAGE_PAGES (IMAGE_SIZE / PAGE)

// Demand-paged frames lie above the image. An odd stride keeps neighbouring pages apart.
#define FRAMES (RAM_BASE + IMAGE_SIZE)
#define FRAME_STRIDE 37

#define root ((word *)ROOT_TABLE)
#define middle ((word *)MIDDLE_TABLE)
#define leaves ((word *)LEAF_TABLE)

static word *root_entry(word address)
{
    return &root[(address >> ROOT_SHIFT) % ENTRIES];
}

// Clears the leaves, has them map 4 MiB at the address, and turns paging on.
static void attach_leaves(word address)
{
    for (int page = 0; page < IMAGE_PAGES; page++) {
        leaves[page] = 0;
    }
    middle[0] = PTE(LEAF_TABLE, PTE_V);
    middle[1] = PTE(LEAF_TABLE + PAGE, PTE_V);
    *root_entry(address) = PTE(BY_XLEN(LEAF_TABLE, MIDDLE_TABLE), PTE_V);
    write_csr(satp, SATP_PAGED | ROOT_TABLE / PAGE);
    __asm__ volatile("sfence.vma" ::: "memory");
}

// For cases that map pages themselves: S-mode sees the image where it is, U-mode at its alias.
void use_window(void)
{
    *root_entry(RAM_BASE) = PTE(RAM_BASE, PTE_RWX | PTE_A | PTE_D);
    *root_entry(USER_ALIAS) = PTE(RAM_BASE, PTE_RWX | PTE_A | PTE_D | PTE_U);
    attach_leaves(WINDOW);
}

// For the -v suites: U-mode sees the image at its alias, each page copied in when first touched.
void use_demand_paging(void)
{
    attach_leaves(USER_ALIAS);
}

static word frame_of(word page)
{
    return FRAMES + page * FRAME_STRIDE % IMAGE_PAGES * PAGE;
}

bool page_in(word address)
{
    word page = (address - USER_ALIAS) / PAGE;
    if (page >= IMAGE_PAGES || leaves[page] != 0) {
        return false;
    }
    const word *from = (const word *)(RAM_BASE + page * PAGE);
    word *to = (word *)frame_of(page);
    for (int i = 0; i < ENTRIES; i++) {
        to[i] = from[i];
    }
    leaves[page] = PTE(frame_of(page), PTE_RWX | PTE_U);
    __asm__ volatile("sfence.vma; fence.i" ::: "memory");
    return true;
}

// Where an address in the image or its alias was loaded.
word physical(word address)
{
    return RAM_BASE + address % IMAGE_SIZE;
}
