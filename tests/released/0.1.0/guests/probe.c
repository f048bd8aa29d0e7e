// Prints what a board hands to its first program, then echoes keys in hex until `q`.
// Built with riscv64-unknown-elf-gcc -Os -nostdlib -mcmodel=medany -Wl,-N,-Ttext=0x80000000, at
// each width.
asm(".globl _start\n_start: la sp, stack + 1024\n j main\n"
    ".globl begin_signature, end_signature\n"
    ".balign 16\nbegin_signature: .word 1, 2, 3, 4, 5, 6, 7, 8\nend_signature:\n");

#define UART ((volatile unsigned char *)0x10000000)
#define FINISHER ((volatile unsigned *)0x100000)
#define VIRTIO ((volatile unsigned *)0x10001000)

char stack[1024];

static void say(const char *text)
{
    while (*text)
        UART[0] = *text++;
}

static void hex(const char *label, unsigned value)
{
    say(label);
    for (int shift = 28; shift >= 0; shift -= 4)
        UART[0] = "0123456789abcdef"[value >> shift & 15];
    say("\r\n");
}

void main(unsigned long hart, const unsigned char *tree)
{
    unsigned long isa;
    asm volatile("csrr %0, misa" : "=r"(isa));
    hex("hart ", hart);
    hex("misa ", isa);
    if (tree) {
        unsigned hash = 0;
        for (unsigned i = 0; i < (tree[6] << 8 | tree[7]); i++)
            hash = hash * 31 + tree[i];
        hex("tree at ", (unsigned long)tree);
        hex("tree hash ", hash);
        hex("virtio version ", VIRTIO[1]);
        hex("virtio device ", VIRTIO[2]);
    }
    for (;;) {
        say("> ");
        while (!(UART[5] & 1)) {
        }
        unsigned char key = UART[0];
        if (key == 'q')
            *FINISHER = tree ? 7 << 16 | 0x3333 : 7;
        if (key == '!')
            asm volatile("unimp");
        hex("key ", key);
    }
}
