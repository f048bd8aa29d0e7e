/* A program that has the machine to itself: it starts in M-mode at the base of RAM. */
ENTRY(_start)

SECTIONS {
    . = 0x80000000;
    .text : { *(.text.start) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }

    /* The loader fills .bss with zeros. */
    . = ALIGN(4096);
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.bss .bss.* .sbss .sbss.*) }

    /DISCARD/ : { *(.comment .eh_frame) }
}
