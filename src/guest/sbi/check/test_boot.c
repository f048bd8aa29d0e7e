// The machine as the firmware hands it over.

#include "check.h"

#define PTE_NON_CACHEABLE (1ull << 61)

enum { CBO_INVAL = 0, CBO_FLUSH = 2, CBO_ZERO = 4 };
#define CBO(op, block)                                                                             \
    __asm__ volatile(".insn i MISC_MEM, 2, zero, %0, %1" : : "r"(block), "i"(op) : "memory")

static unsigned long fault_of_load(unsigned long address)
{
    *(volatile uint32_t *)address;
    return last_trap().cause;
}

TEST(paging_and_interrupts_start_off)
{
    CHECK(CSR_READ(satp) == 0);
    CHECK(!(CSR_READ(sstatus) & MSTATUS_SIE));
    CHECK(!is_pending(MIP_SSIP | MIP_STIP));
}

TEST(the_tree_reserves_what_is_protected_and_no_more)
{
    const uint8_t *reg = find_property("reserved-memory", "reg");
    CHECK(reg != 0);
    if (reg == 0)
        return;
    unsigned long end = FIRMWARE + cell(reg + 12);
    CHECK(cell(find_property("reserved-memory", "#address-cells")) == 2);
    CHECK(cell(find_property("reserved-memory", "#size-cells")) == 2);
    CHECK(find_property("reserved-memory", "ranges") != 0);
    CHECK(cell(reg) == 0 && cell(reg + 4) == FIRMWARE && cell(reg + 8) == 0);
    CHECK(fault_of_load(end - 4) == CAUSE_LOAD_FAULT);
    CHECK(fault_of_load(end) == 0);
    CHECK(fault_of_load(RAM_END - 4) == 0);
}

TEST(the_tree_s_header_covers_its_blocks)
{
    uint32_t tokens_end = cell(tree + 8) + cell(tree + 36);
    uint32_t names_end = cell(tree + 12) + cell(tree + 32);
    CHECK(cell(tree) == 0xd00dfeed);
    CHECK(cell(tree + tokens_end - 4) == 9);
    CHECK(tokens_end <= cell(tree + 12) && names_end <= cell(tree + 4));
    CHECK(find_property("reserved-memory", "ranges") != 0 && tree[names_end - 1] == '\0');
}

TEST(the_firmware_cannot_be_read_written_or_run)
{
    CHECK(fault_of_load(FIRMWARE) == CAUSE_LOAD_FAULT);
    *(volatile uint32_t *)FIRMWARE = 0;
    CHECK(last_trap().cause == CAUSE_STORE_FAULT);
    ((void (*)(void))FIRMWARE)();
    struct trap trap = last_trap();
    CHECK(trap.cause == CAUSE_FETCH_FAULT && trap.pc == FIRMWARE);
}

TEST(exceptions_reach_the_supervisor)
{
    INSTRUCTION("ebreak");
    CHECK(last_trap().cause == CAUSE_BREAKPOINT);
    CSR_READ(mstatus);
    CHECK(last_trap().cause == CAUSE_ILLEGAL_INSTRUCTION);
    map_window(tree);
    start_paging();
    CHECK(fault_of_load(WINDOW + 4096) == CAUSE_LOAD_PAGE_FAULT);
    stop_paging();
}

TEST(interrupts_are_delegated)
{
    unsigned long all = MIP_SSIP | MIP_STIP | MIP_SEIP;
    CSR_WRITE(sie, all);
    CHECK(CSR_READ(sie) == all);
    CSR_WRITE(sie, 0);
}

TEST(the_counters_can_be_read)
{
    CSR_READ(cycle);
    CSR_READ(time);
    CSR_READ(instret);
    CHECK(last_trap().cause == 0);
}

static bool tree_lists(const char *extension)
{
    for (const uint8_t *isa = find_property("cpus", "riscv,isa"); *isa != '\0'; isa++) {
        int same = 0;
        while (extension[same] != '\0' && extension[same] == isa[same])
            same++;
        if (extension[same] == '\0')
            return true;
    }
    return false;
}

static bool trapped(void)
{
    return last_trap().cause != 0;
}

TEST(the_extensions_that_the_tree_lists_are_enabled)
{
    static _Alignas(4096) char page[4096];
    CSR_READ(stimecmp);
    CHECK(trapped() != tree_lists("_sstc"));
    CBO(CBO_INVAL, page);
    CHECK(!trapped() || !tree_lists("_zicbom"));
    CBO(CBO_FLUSH, page);
    CHECK(!trapped() || !tree_lists("_zicbom"));
    CBO(CBO_ZERO, page);
    CHECK(!trapped() || !tree_lists("_zicboz"));
#if __riscv_xlen == 64
    *map_window(page) |= PTE_NON_CACHEABLE;
    start_paging();
    CHECK(fault_of_load(WINDOW) == 0 || !tree_lists("_svpbmt"));
    stop_paging();
#endif
}
