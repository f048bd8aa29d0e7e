/* The next stage, where kernels are usually linked. */
ENTRY(_start)

SECTIONS {
    . = 0x80200000;
    .text : { *(.text.start) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
    .tests : { tests_start = .; *(.tests) tests_end = .; }

    . = ALIGN(4096);
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.bss .bss.* .sbss .sbss.*) }

    /DISCARD/ : { *(.comment .eh_frame) }
}
