// The calling convention, the base extension, the timer, and the resets that are refused.

#include "check.h"

enum { A0 = 10, A1 = 11, A6 = 16, A7 = 17 };

// The numbers are spelled out, as a check on sbi.h.
static const unsigned long extensions[] = {0x10,       0x54494D45, 0x735049,
                                           0x52464E43, 0x48534D,   0x53525354};

// Returns a bit for each register that the call changed.
static uint32_t changed_by(unsigned long extension, unsigned long function)
{
    unsigned long before[32], after[32];
    for (int i = 0; i < 32; i++)
        before[i] = after[i] = ~0ul / 255 * (0x80 + i);
    before[A6] = after[A6] = function;
    before[A7] = after[A7] = extension;
    ecall_with_registers(after);

    uint32_t changed = 0;
    for (int i = 0; i < 32; i++)
        changed |= (uint32_t)(before[i] != after[i]) << i;
    return changed;
}

TEST(a_call_changes_only_a0_and_a1)
{
    CHECK(changed_by(EXTENSION_BASE, BASE_SPEC_VERSION) == (1 << A0 | 1 << A1));
    CHECK((changed_by(EXTENSION_FENCE, FENCE_VMA) & ~(1 << A1)) == 1 << A0);
}

TEST(a_legacy_call_changes_only_a0_and_ignores_a6)
{
    CHECK(changed_by(LEGACY_CLEAR_IPI, 99) == 1 << A0);
    CHECK(changed_by(LEGACY_GETCHAR, 99) == 1 << A0);
}

TEST(the_version_is_2_0)
{
    struct result version = SBI(EXTENSION_BASE, BASE_SPEC_VERSION);
    CHECK(version.error == 0 && version.value == 0x02000000);
}

TEST(the_implementation_and_the_machine_have_ids)
{
    for (int function = BASE_IMPL_ID; function <= BASE_MIMPID; function++)
        CHECK(SBI(EXTENSION_BASE, function).error == 0);
}

TEST(probing_finds_what_there_is)
{
    for (unsigned i = 0; i < sizeof extensions / sizeof *extensions; i++)
        CHECK(SBI(EXTENSION_BASE, BASE_PROBE, extensions[i]).value == 1);
    for (int legacy = 0; legacy <= 0xf; legacy++)
        CHECK(SBI(EXTENSION_BASE, BASE_PROBE, legacy).value == (legacy <= 8));
    CHECK(SBI(EXTENSION_BASE, BASE_PROBE, 0x12345).value == 0);
}

TEST(unknown_extensions_and_functions_are_not_supported)
{
    CHECK(SBI(0x9, 0).error == -2);
    CHECK(SBI(0x12345, 0).error == -2);
    CHECK(SBI(-1, 0).error == -2);
    for (unsigned i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        CHECK(SBI(extensions[i], 7).error == -2);
        CHECK(SBI(extensions[i], -1).error == -2);
    }
}

static void check_timer(unsigned long extension)
{
    uint64_t deadline = now() + MILLISECOND;
    set_timer(extension, deadline);
    wait_for(MIP_STIP);
    CHECK(now() >= deadline);

    // On RV32 the low half alone would be in the past.
    set_timer(extension, 1ull << 40);
    CHECK(!is_pending(MIP_STIP));
    set_timer(extension, 0);
    wait_for(MIP_STIP);
    set_timer(extension, NEVER);
    CHECK(!is_pending(MIP_STIP));
}

TEST(the_timer_fires_at_its_deadline_and_a_later_one_clears_it)
{
    check_timer(EXTENSION_TIMER);
}

TEST(the_legacy_timer_does_the_same)
{
    check_timer(LEGACY_SET_TIMER);
}

TEST(the_timer_interrupts_the_supervisor)
{
    set_timer(EXTENSION_TIMER, now() + MILLISECOND);
    CSR_SET(sie, MIP_STIP);
    CSR_SET(sstatus, MSTATUS_SIE);
    while (CSR_READ(sie) != 0)
        continue;
    CSR_CLEAR(sstatus, MSTATUS_SIE);
    CHECK(last_trap().cause == (CAUSE_INTERRUPT | 5));
    set_timer(EXTENSION_TIMER, NEVER);
}

TEST(a_reset_of_a_reserved_type_or_reason_is_invalid)
{
    CHECK(SBI(EXTENSION_RESET, RESET_SYSTEM, 3, REASON_NONE).error == -3);
    CHECK(SBI(EXTENSION_RESET, RESET_SYSTEM, 0xefffffff, REASON_NONE).error == -3);
    CHECK(SBI(EXTENSION_RESET, RESET_SYSTEM, TYPE_SHUTDOWN, 2).error == -3);
}

TEST(a_reset_of_a_vendor_s_type_is_invalid)
{
    CHECK(SBI(EXTENSION_RESET, RESET_SYSTEM, 0xf0000000, REASON_NONE).error == -3);
}
