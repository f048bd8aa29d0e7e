// Runs a batch of random programs, and prints the state that each leaves as 64-bit words.
// Differential/Batch.cs writes the batch and reads the output.
#include "env.h"

#define BATCH 0x81000000
#define CODE (SCRATCH + 0x10000)
#define DATA_PAGES 4
#define DATA_POINTER 4 // the register that points at the second page of data

struct program {
    uint32_t size; // of the code, padded to eight bytes; 0 ends the batch
    uint32_t start;
    uint32_t mode;
    uint32_t paged;
    uint32_t fcsr;
    uint32_t timer; // ticks between interrupts, or 0 for none
    uint64_t x[32];
    uint64_t f[32];
    uint32_t code[];
};

static const struct program *program = (const struct program *)BATCH;
static struct {
    word count, hash, cause, epc, tval;
} traps;

#define data ((uint32_t *)SCRATCH)
#define DATA_WORDS (DATA_PAGES * PAGE / 4)

#define EACH_FLOAT(operation, base)                                                                \
    __asm__ volatile(".option push; .option arch, +d\n"                                            \
                     ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,"                              \
                     "16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n" operation                 \
                     " f\\n, 8 * \\n(%0)\n"                                                        \
                     ".endr; .option pop" ::"r"(base)                                              \
                     : "memory")

// Each step is one-to-one, so a change to a single word always changes the hash.
static word mix(word hash, word value)
{
    hash = (hash ^ value) * 0x9e3779b1;
    return hash ^ hash >> 15;
}

static void arm_timer(void)
{
    uint64_t now = *(volatile uint32_t *)CLINT_MTIME;
    *(volatile uint64_t *)CLINT_MTIMECMP = program->timer ? now + program->timer : UINT64_MAX;
}

// Two writable pages whose frames are apart, a read-only one, and then nothing.
static void map_data(void)
{
    word *leaves = (word *)LEAF_TABLE;
    word user = program->mode == MODE_U ? PTE_U : 0;
    use_window();
    leaves[0] = PTE(SCRATCH + 2 * PAGE, PTE_RW | user);
    leaves[1] = PTE(SCRATCH, PTE_RW | user);
    leaves[2] = PTE(SCRATCH + 3 * PAGE, PTE_V | PTE_R | user);
}

static void load_program(void)
{
    uint32_t *code = (uint32_t *)(word)(CODE + program->start);
    for (uint32_t i = 0; i < program->size / 4; i++) {
        code[i] = program->code[i];
    }
    for (int i = 0; i < DATA_WORDS; i++) {
        data[i] = mix(program->x[1], i);
    }
    write_csr(satp, 0);
    if (program->paged) {
        map_data();
    }
    __asm__ volatile("sfence.vma; fence.i" ::: "memory");
}

static void start_program(void)
{
    if (program->size == 0) {
        halt(0);
    }
    load_program();
    traps.count = traps.hash = traps.cause = traps.epc = traps.tval = 0;
    for (int i = 1; i < 32; i++) {
        registers[i] = program->x[i];
    }
    registers[DATA_POINTER] = (program->paged ? WINDOW : SCRATCH) + PAGE;
    write_csr(mstatus, STATUS_FS_INITIAL | STATUS_MPIE | program->mode << STATUS_MPP_SHIFT);
    EACH_FLOAT("fld", program->f);
    write_csr(fcsr, program->fcsr);
    write_csr(sscratch, 0);
    bool aliased = program->paged && program->mode == MODE_U;
    write_csr(mepc, CODE + program->start + (aliased ? USER_ALIAS - RAM_BASE : 0));
    write_csr(minstret, 0);
    write_csr(mcycle, 0);
    *(volatile uint32_t *)CLINT_MTIME = 0;
    arm_timer();
}

static void print_word(uint64_t value)
{
    for (int i = 0; i < 8; i++, value >>= 8) {
        print_byte(value);
    }
}

static void print_state(void)
{
    word retired = read_csr(minstret);
    uint64_t floats[32];
    EACH_FLOAT("fsd", floats);
    for (int i = 0; i < 32; i++) {
        print_word(registers[i]);
    }
    for (int i = 0; i < 32; i++) {
        print_word(floats[i]); // cppcheck-suppress uninitvar
    }
    word hash = 0;
    for (int i = 0; i < DATA_WORDS; i++) {
        hash = mix(hash, data[i]);
    }
    print_word(read_csr(fcsr));
    print_word(hash);
    print_word(traps.count);
    print_word(traps.cause);
    print_word(traps.epc);
    print_word(traps.tval);
    print_word(traps.hash);
    print_word(retired);
}

void begin(void)
{
    write_csr(mtvec, machine_vector);
    write_csr(pmpaddr0, -1);
    write_csr(pmpcfg0, PMP_NAPOT | PMP_RWX);
    write_csr(mcounteren, -1);
    write_csr(scounteren, -1);
    write_csr(mie, 1 << MTI);
    start_program();
}

// Any other trap is recorded, and the program carries on after the instruction that raised it.
void handle_trap(void)
{
    word cause = read_csr(mcause);
    word epc = read_csr(mepc);
    word tval = cause == BREAKPOINT ? 0 : read_csr(mtval); // the manual allows either 0 or epc
    if (cause == ILLEGAL && tval == SERVICE_OPCODE) {
        print_state();
        program = (const struct program *)&program->code[program->size / 4];
        start_program();
        return;
    }
    traps.count++;
    traps.cause = cause;
    traps.epc = epc;
    traps.tval = tval;
    traps.hash = mix(mix(mix(traps.hash, cause), epc), tval);
    if ((long)cause < 0) {
        arm_timer();
    } else {
        write_csr(mepc, epc + (*(uint8_t *)physical(epc) % 4 == 3 ? 4 : 2));
    }
}
