/* The runner lies at the same addresses in every suite, so a JIT compiles it once for them all. */
OUTPUT_ARCH(riscv)
ENTRY(_start)

/* A segment for each section keeps the gaps between them out of the file. */
PHDRS { runner PT_LOAD; tohost PT_LOAD; state PT_LOAD; cases PT_LOAD; text PT_LOAD; data PT_LOAD; }

SECTIONS
{
    .runner 0x80000000 : { *(.text.start) *.env.o(.text* .rodata* .srodata*) } :runner
    .tohost 0x80001000 : { *(.tohost) } :tohost
    .state 0x80002000 : { *.env.o(.data* .sdata* .bss* .sbss*) } :state
    .cases 0x80003000 : { suite = .; *(.suite) *(.cases) LONG(0) *(.names) } :cases
    .text ALIGN(0x1000) : { *(.text*) } :text
    .data ALIGN(0x1000) : { *(.data* .sdata* .rodata* .bss* .sbss*) LONG(0) } :data
    /DISCARD/ : { *(.comment) *(.riscv.attributes) *(.eh_frame) }
}
