// The kernel's main loop: note why the program stopped, then find one that can go on.

#include "dev/dev.h"
#include "fs/fs.h"
#include "proc/proc.h"

static void handle_exception(uint32_t cause)
{
    switch (cause) {
    case CAUSE_USER_ECALL:
        current->registers.pc += ECALL_SIZE;
        current->call.is_active = true;
        break;
    case CAUSE_LOAD_PAGE_FAULT:
    case CAUSE_STORE_PAGE_FAULT:
        enum access access = cause == CAUSE_LOAD_PAGE_FAULT ? READING : WRITING;
        if (!space_resolve(&current->space, CSR_READ(stval), access))
            signal_fault(SIGSEGV);
        break;
    case CAUSE_ILLEGAL_INSTRUCTION:
        signal_fault(SIGILL);
        break;
    case CAUSE_BREAKPOINT:
        signal_fault(SIGTRAP);
        break;
    case CAUSE_FETCH_MISALIGNED:
    case CAUSE_LOAD_MISALIGNED:
    case CAUSE_STORE_MISALIGNED:
        signal_fault(SIGBUS);
        break;
    default:
        signal_fault(SIGSEGV);
    }
}

static bool has_signal(const struct process *process)
{
    return (process->pending & ~process->blocked) && process->state <= SLEEPING;
}

// A signal that kills or stops comes before the system call, which must then take no input. One
// that is caught comes after it, and interrupts the call only if that would block.
static void do_kernel_work(void)
{
    if (has_signal(current))
        signal_act_by_default();
    if (current->call.is_active && current->state == RUNNABLE)
        syscall_attempt();
    if (has_signal(current))
        signal_act_by_default();
    if (has_signal(current))
        signal_run_handlers();
    fs_end_call();
    if (free_page_count < RESERVE_PAGES)
        memory_relieve();
}

struct registers *next_to_run(void)
{
    do {
        schedule();
        do_kernel_work();
    } while (current->state != RUNNABLE || current->call.is_active || has_signal(current));
    space_activate(&current->space);
    timer_arm();
    return &current->registers;
}

struct registers *trap(void)
{
    uint32_t cause = CSR_READ(scause);
    if (CSR_READ(sstatus) & SSTATUS_SPP)
        panic("panic: trap %u at 0x%x, value 0x%x", cause, CSR_READ(sepc), CSR_READ(stval));
    if (cause & CAUSE_INTERRUPT)
        interrupts_handle();
    else
        handle_exception(cause);
    return next_to_run();
}
