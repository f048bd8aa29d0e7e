// Runs a suite's cases in order, each from a clean state. A failing case prints one line and the
// rest still run; tohost then gets the number of the first that failed.
#include "env.h"

// Laid out by SUITE and CASE in test.h. The list ends with an address of 0.
extern const struct {
    uint32_t mode;
    uint32_t paged;
    uint32_t floats;
    struct {
        uint32_t address;
        uint32_t name;
    } cases[];
} suite;

enum { S0 = 8, A0 = 10, A1, S2 = 18, S3, S4, S5, TMODE, TSTATUS, TTVAL, TEPC, TCAUSE, RESUME };
enum { T6 = 31 };

static unsigned current_case;
static unsigned first_failure;

static void return_to(word mode, word address)
{
    write_csr(mstatus, (read_csr(mstatus) & ~STATUS_MPP) | mode << STATUS_MPP_SHIFT);
    bool aliased = mode == MODE_U && (read_csr(satp) & SATP_PAGED);
    write_csr(mepc, physical(address) + (aliased ? USER_ALIAS - RAM_BASE : 0));
}

// The last PMP entry allows everything, which leaves the others to the cases.
static void reset_protection(void)
{
    write_csr(pmpaddr15, -1);
    BY_XLEN(write_csr(pmpcfg3, (PMP_NAPOT | PMP_RWX) << 24),
            write_csr(pmpcfg2, (word)(PMP_NAPOT | PMP_RWX) << 56));
    write_csr(pmpcfg0, 0);
    if (!suite.paged) {
        write_csr(satp, 0);
    }
}

static void reset_hart(void)
{
    write_csr(mstatus, suite.floats ? STATUS_FS_INITIAL : 0);
    if (suite.floats) {
        write_csr(fcsr, 0);
    }
    write_csr(mtvec, machine_vector);
    write_csr(stvec, supervisor_vector);
    write_csr(menvcfg, 0);
#if XLEN == 32
    write_csr(menvcfgh, 0);
#endif
    write_csr(mie, 0);
    write_csr(mip, 0);
    write_csr(medeleg, 0);
    write_csr(mideleg, 0);
    write_csr(mcounteren, 0);
    write_csr(scounteren, 0);
    write_csr(mcountinhibit, 0);
    *(volatile uint32_t *)CLINT_MSIP = 0;
    *(volatile uint64_t *)CLINT_MTIMECMP = UINT64_MAX;
    for (int i = 0; i < 32; i++) {
        registers[i] = 0;
    }
}

static void next_case(void)
{
    word address = suite.cases[current_case++].address;
    if (address == 0) {
        halt(first_failure);
    }
    reset_hart();
    reset_protection();
    return_to(suite.mode, address);
}

void begin(void)
{
    if (suite.paged) {
        use_demand_paging();
    }
    next_case();
}

static void begin_failure(void)
{
    if (first_failure == 0) {
        first_failure = current_case;
    }
    console_reset();
    print("case ");
    print_decimal(current_case);
    print(" \"");
    print((const char *)(word)suite.cases[current_case - 1].name);
    print("\": ");
}

// See check_floats in floats.h for what the registers hold.
static void print_float_operands(void)
{
    word field = registers[S5];
    word row = physical(registers[S0]);
    for (word i = 0; i < registers[S3]; i++, row += field) {
        print_hex(i ? ", " : ", for ", field == 8 ? *(uint64_t *)row : *(uint32_t *)row);
    }
    print(" in rounding mode ");
    print_decimal(registers[TMODE]);
}

static void report(unsigned service, unsigned line, word got)
{
    begin_failure();
    print(service == SERVICE_WRONG_FLOAT    ? "floats.h line "
          : service == SERVICE_WRONG_RESULT ? "tables.h line "
                                            : "line ");
    print_decimal(line);
    if (service == SERVICE_REACHED) {
        print(" should have trapped or been skipped");
        return;
    }
    print_hex(" got ", got);
    print_hex(" and wanted ", registers[T6]);
    if (service == SERVICE_WRONG_RESULT) {
        print_hex(", for ", registers[A0]);
        print_hex(", ", registers[A1]);
    } else if (service == SERVICE_WRONG_FLOAT) {
        print_float_operands();
    }
}

static void serve(uint32_t instruction, word epc)
{
    unsigned service = (instruction >> 12) % (1 << SERVICE_BITS);
    unsigned argument = instruction >> 12 >> SERVICE_BITS;
    if (service == SERVICE_ENTER) {
        return_to(argument, epc + 4);
        return;
    }
    if (service != SERVICE_DONE) {
        report(service, argument, registers[(instruction >> 7) % 32]);
        print("\n");
    }
    next_case();
}

// An interrupt is still pending when the case resumes, so all are disabled.
static void record(word cause, word epc, word tval)
{
    registers[TCAUSE] = cause;
    registers[TEPC] = epc;
    registers[TTVAL] = tval;
    registers[TSTATUS] = read_csr(mstatus);
    registers[TMODE] = MODE_M;
    if ((long)cause < 0) {
        write_csr(mie, 0);
    }
    write_csr(mepc, registers[RESUME]);
    registers[RESUME] = 0;
}

void handle_trap(void)
{
    word mepc = read_csr(mepc);
    bool forwarded = mepc == (word)supervisor_forward;
    word cause = forwarded ? read_csr(scause) : read_csr(mcause);
    word epc = forwarded ? read_csr(sepc) : mepc;
    word tval = forwarded ? read_csr(stval) : read_csr(mtval);
    bool page_fault = cause == FETCH_PAGE || cause == LOAD_PAGE || cause == STORE_PAGE;

    if (cause == ILLEGAL && tval % 0x80 == SERVICE_OPCODE) {
        serve(tval, epc);
    } else if (suite.mode == MODE_M && registers[RESUME] != 0) {
        record(cause, epc, tval);
    } else if (!(suite.paged && page_fault && page_in(tval))) {
        begin_failure();
        print_hex("unexpected trap with cause ", cause);
        print_hex(" at ", epc);
        print_hex(" and tval ", tval);
        print("\n");
        next_case();
    }
}
