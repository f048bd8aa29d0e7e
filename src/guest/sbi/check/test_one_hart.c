// IPIs, fences and hart states, as far as a hart can check them on itself.

#include "check.h"

#define TOP_BIT (1ul << (__riscv_xlen - 1))

static _Alignas(4096) unsigned long mask_page[1];

static void take_ipi(void)
{
    wait_for(MIP_SSIP);
    CSR_CLEAR(sip, MIP_SSIP);
}

TEST(an_ipi_reaches_its_sender_by_mask_by_base_and_as_one_of_all)
{
    CHECK(SBI(EXTENSION_IPI, IPI_SEND, 1ul << boot_hart, 0).error == 0);
    take_ipi();
    CHECK(SBI(EXTENSION_IPI, IPI_SEND, 1, boot_hart).error == 0);
    take_ipi();
    CHECK(SBI(EXTENSION_IPI, IPI_SEND, TOP_BIT, BASE_OF_ALL_HARTS).error == 0);
    take_ipi();
    CHECK(SBI(EXTENSION_IPI, IPI_SEND, 0, 0).error == 0);
    CHECK(!is_pending(MIP_SSIP));
}

static void check_masks(unsigned long extension, unsigned long function)
{
    CHECK(SBI(extension, function, 1, hart_count).error == -3);
    CHECK(SBI(extension, function, 1ul << boot_hart | 1ul << hart_count, 0).error == -3);
    CHECK(SBI(extension, function, TOP_BIT, 0).error == -3);
    CHECK(SBI(extension, function, TOP_BIT, 1).error == -3);
    CHECK(SBI(extension, function, 1, __riscv_xlen).error == -3);
    CHECK(SBI(extension, function, 1 << 2, -2).error == -3);
    CHECK(SBI(extension, function, 0, 1000).error == 0);
}

TEST(a_mask_with_a_missing_hart_is_invalid_and_reaches_none)
{
    check_masks(EXTENSION_IPI, IPI_SEND);
    check_masks(EXTENSION_FENCE, FENCE_I);
    check_masks(EXTENSION_FENCE, FENCE_VMA);
    check_masks(EXTENSION_FENCE, FENCE_VMA_ASID);
    CHECK(!is_pending(MIP_SSIP));
    CSR_CLEAR(sip, MIP_SSIP);
}

TEST(fences_take_a_range_or_everything)
{
    CHECK(SBI(EXTENSION_FENCE, FENCE_I, 1, boot_hart, -1, 2).error == 0);
    for (int function = FENCE_VMA; function <= FENCE_VMA_ASID; function++) {
        CHECK(SBI(EXTENSION_FENCE, function, 1, boot_hart, WINDOW, 4096, 1).error == 0);
        CHECK(SBI(EXTENSION_FENCE, function, 1, boot_hart, -4096, 4096, -1).error == 0);
        CHECK(SBI(EXTENSION_FENCE, function, 0, BASE_OF_ALL_HARTS, 0, 0).error == 0);
        CHECK(SBI(EXTENSION_FENCE, function, 0, BASE_OF_ALL_HARTS, WINDOW, -1).error == 0);
    }
    CHECK(!is_pending(MIP_SSIP));
}

TEST(a_fence_of_a_range_that_wraps_is_an_invalid_address)
{
    CHECK(SBI(EXTENSION_FENCE, FENCE_VMA, 1, boot_hart, -4096, 8192).error == -5);
    CHECK(SBI(EXTENSION_FENCE, FENCE_VMA_ASID, 1, boot_hart, -4096, 8192).error == -5);
}

TEST(legacy_calls_read_their_mask_through_the_page_table)
{
    mask_page[0] = 1ul << boot_hart;
    map_window(mask_page);
    start_paging();
    CHECK(SBI(LEGACY_SEND_IPI, 0, WINDOW).error == 0);
    take_ipi();
    CHECK(SBI(LEGACY_SEND_IPI, 0, 0).error == 0);
    take_ipi();
    for (int fence = LEGACY_FENCE_I; fence <= LEGACY_SFENCE_VMA_ASID; fence++)
        CHECK(SBI(fence, 0, WINDOW).error == 0);
    mask_page[0] = 0;
    CHECK(SBI(LEGACY_SEND_IPI, 0, WINDOW).error == 0);
    CHECK(!is_pending(MIP_SSIP) && last_trap().cause == 0);
    stop_paging();
}

static void check_fault(unsigned long extension, unsigned long mask, unsigned long cause)
{
    CSR_SET(sstatus, MSTATUS_SIE);
    struct result registers = SBI(extension, 0, mask, 77);
    CSR_CLEAR(sstatus, MSTATUS_SIE);
    struct trap trap = last_trap();
    CHECK(trap.cause == cause && trap.value == mask);
    CHECK(trap.pc == (unsigned long)ecall);
    CHECK((trap.status & MSTATUS_SPP) && (trap.status & MSTATUS_SPIE));
    CHECK(!(trap.status & MSTATUS_SIE));
    CHECK(registers.error == (long)mask && registers.value == 77);
}

TEST(a_wild_legacy_mask_faults_at_the_ecall)
{
    for (int extension = LEGACY_SEND_IPI; extension <= LEGACY_SFENCE_VMA_ASID; extension++) {
        check_fault(extension, RAM_END, CAUSE_LOAD_FAULT);
        check_fault(extension, FIRMWARE + 0xf000, CAUSE_LOAD_FAULT);
        map_window(mask_page);
        start_paging();
        check_fault(extension, WINDOW + 4096, CAUSE_LOAD_PAGE_FAULT);
        stop_paging();
    }
}

TEST(legacy_clear_ipi_clears_it)
{
    CSR_SET(sip, MIP_SSIP);
    SBI(LEGACY_CLEAR_IPI, 0);
    CHECK(!is_pending(MIP_SSIP));
    CHECK(SBI(LEGACY_CLEAR_IPI, 0).error == 0);
}

TEST(legacy_clear_ipi_says_that_one_was_pending)
{
    CSR_SET(sip, MIP_SSIP);
    CHECK(SBI(LEGACY_CLEAR_IPI, 0).error > 0);
}

TEST(this_hart_is_started_and_a_missing_one_is_invalid)
{
    struct result status = SBI(EXTENSION_HART, HART_STATUS, boot_hart);
    CHECK(status.error == 0 && status.value == 0);
    CHECK(SBI(EXTENSION_HART, HART_START, boot_hart, other_entry).error == -6);
    CHECK(SBI(EXTENSION_HART, HART_STATUS, -1).error == -3);
    CHECK(SBI(EXTENSION_HART, HART_STATUS, __riscv_xlen).error == -3);
    CHECK(SBI(EXTENSION_HART, HART_START, hart_count, other_entry).error == -3);
}

TEST(a_retentive_suspend_lasts_until_an_interrupt)
{
    uint64_t deadline = now() + MILLISECOND;
    set_timer(EXTENSION_TIMER, deadline);
    CSR_SET(sie, MIP_STIP);
    CHECK(SBI(EXTENSION_HART, HART_SUSPEND, SUSPEND_RETENTIVE, FIRMWARE).error == 0);
    CHECK(now() >= deadline && is_pending(MIP_STIP));
    CHECK(SBI(EXTENSION_HART, HART_STATUS, boot_hart).value == STATE_STARTED);
    CSR_WRITE(sie, 0);
    set_timer(EXTENSION_TIMER, NEVER);
}

TEST(a_non_retentive_suspend_resumes_at_its_address_with_paging_off)
{
    static unsigned long found[4];
    map_window(mask_page);
    start_paging();
    set_timer(EXTENSION_TIMER, now() + MILLISECOND);
    CSR_SET(sie, MIP_STIP);
    CHECK(suspend_and_resume(77, found) == 0);
    CHECK(found[0] == boot_hart && found[1] == 77);
    CHECK(found[2] == 0 && !(found[3] & MSTATUS_SIE));
    stop_paging();
    catch_traps();
    CSR_WRITE(sie, 0);
    set_timer(EXTENSION_TIMER, NEVER);
}

TEST(a_suspend_of_a_reserved_type_is_invalid)
{
    CHECK(SBI(EXTENSION_HART, HART_SUSPEND, 1, other_entry).error == -3);
    CHECK(SBI(EXTENSION_HART, HART_SUSPEND, 0x80000001, other_entry).error == -3);
}

TEST(a_hart_cannot_start_or_resume_in_the_firmware)
{
    unsigned long other = (boot_hart + 1) % hart_count;
    CHECK(SBI(EXTENSION_HART, HART_START, other, FIRMWARE).error == -5);
    CHECK(SBI(EXTENSION_HART, HART_SUSPEND, SUSPEND_NON_RETENTIVE, FIRMWARE).error == -5);
}

TEST(a_hart_cannot_start_outside_ram_or_at_an_odd_address)
{
    CHECK(SBI(EXTENSION_HART, HART_START, boot_hart, RAM_END).error == -5);
    CHECK(SBI(EXTENSION_HART, HART_START, boot_hart, 0).error == -5);
    CHECK(SBI(EXTENSION_HART, HART_START, boot_hart, (unsigned long)other_entry + 1).error == -5);
}
