// What takes a second hart. With only one, these tests have nothing to check.

#include "check.h"

#define FOR_EACH_OTHER(id)                                                                         \
    for (unsigned id = 0; id < hart_count; id++)                                                   \
        if (id != boot_hart)

static void (*job)(void);
static atomic_uint steps[MAX_HARTS]; // how far each hart has come with the job

static _Alignas(4096) const uint32_t old_page[] = {1};
static _Alignas(4096) const uint32_t new_page[] = {2};

// Does the job, and stops with paging on, which the next start must not inherit.
void other_main(unsigned long hart, unsigned long argument)
{
    CHECK(argument == ~hart);
    CHECK(CSR_READ(satp) == 0 && !(CSR_READ(sstatus) & MSTATUS_SIE));
    catch_traps();
    job();
    steps[hart]++;
    start_paging();
    SBI(EXTENSION_HART, HART_STOP);
    check(false, "hart_stop returned");
}

static unsigned long state_of(unsigned id)
{
    return SBI(EXTENSION_HART, HART_STATUS, id).value;
}

static void start_others(void (*work)(void))
{
    job = work;
    map_window(old_page);
    FOR_EACH_OTHER (id) {
        steps[id] = 0;
        CHECK(SBI(EXTENSION_HART, HART_START, id, other_entry, ~(unsigned long)id).error == 0);
    }
}

// Sleeps between looks, to leave the host's processors to the harts that have work.
static void doze(void)
{
    set_timer(EXTENSION_TIMER, now() + MILLISECOND);
    wait_for(MIP_STIP);
    set_timer(EXTENSION_TIMER, NEVER);
}

static void wait_for_step(unsigned id, unsigned step)
{
    while (steps[id] < step)
        doze();
}

static void wait_for_state(unsigned id, unsigned long state)
{
    while (state_of(id) != state)
        doze();
}

static void join_others(void)
{
    FOR_EACH_OTHER (id) {
        wait_for_state(id, STATE_STOPPED);
        CHECK(steps[id] > 0);
    }
}

static void touch_firmware_and_timer(void)
{
    *(volatile uint32_t *)FIRMWARE;
    CHECK(last_trap().cause == CAUSE_LOAD_FAULT);
    doze();
}

TEST(other_harts_wait_to_be_started_and_are_set_up_like_the_first)
{
    FOR_EACH_OTHER (id)
        CHECK(state_of(id) == STATE_STOPPED);
    start_others(touch_firmware_and_timer);
    join_others();
}

static void await_ipi(void)
{
    steps[this_hart()]++;
    wait_for(MIP_SSIP);
    CSR_CLEAR(sip, MIP_SSIP);
}

TEST(an_ipi_reaches_only_the_hart_that_it_names)
{
    start_others(await_ipi);
    FOR_EACH_OTHER (id) {
        wait_for_step(id, 1);
        CHECK(state_of(id) == STATE_STARTED);
        CHECK(SBI(EXTENSION_HART, HART_START, id, other_entry).error == -6);
    }
    FOR_EACH_OTHER (id) {
        CHECK(steps[id] == 1);
        CHECK(SBI(EXTENSION_IPI, IPI_SEND, 1ul << (id - id / 2), id / 2).error == 0);
        wait_for_state(id, STATE_STOPPED);
    }
    CHECK(!is_pending(MIP_SSIP));
}

static void read_window_twice(void)
{
    start_paging();
    CHECK(*(volatile uint32_t *)WINDOW == old_page[0]);
    await_ipi();
    CHECK(*(volatile uint32_t *)WINDOW == new_page[0]);
}

TEST(a_remote_fence_drops_other_harts_translations)
{
    start_others(read_window_twice);
    FOR_EACH_OTHER (id)
        wait_for_step(id, 1);
    map_window(new_page);
    CHECK(SBI(EXTENSION_FENCE, FENCE_VMA, 0, BASE_OF_ALL_HARTS, WINDOW, 4096).error == 0);
    FOR_EACH_OTHER (id)
        SBI(EXTENSION_IPI, IPI_SEND, 1, id);
    join_others();
}

static void fence_everyone(void)
{
    for (int round = 0; round < 20; round++)
        CHECK(SBI(EXTENSION_FENCE, FENCE_VMA, 0, BASE_OF_ALL_HARTS).error == 0);
}

TEST(harts_can_fence_each_other_at_once_while_some_start_and_stop)
{
    start_others(fence_everyone);
    fence_everyone();
    join_others();
}

static void suspend(void)
{
    CSR_SET(sie, MIP_SSIP);
    CHECK(SBI(EXTENSION_HART, HART_SUSPEND, SUSPEND_RETENTIVE).error == 0);
    await_ipi();
}

TEST(a_suspended_hart_says_so_and_an_ipi_wakes_it)
{
    start_others(suspend);
    FOR_EACH_OTHER (id) {
        wait_for_state(id, STATE_SUSPENDED);
        SBI(EXTENSION_IPI, IPI_SEND, 1, id);
    }
    join_others();
}
