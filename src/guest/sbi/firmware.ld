/* The firmware has the first 64 KiB of RAM: a power of two, so that one PMP entry covers it. */
ENTRY(_start)

SECTIONS {
    . = 0x80000000;
    firmware_start = .;
    firmware_end = . + 64K;

    .text : { *(.text.start) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }

    /* The loader fills .bss with zeros, again at each reset. */
    . = ALIGN(4096);
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.bss .bss.* .sbss .sbss.*) }
    ASSERT(. <= firmware_end, "the firmware has outgrown its memory")

    /DISCARD/ : { *(.comment .eh_frame) }
}
