/* The first 2 MiB of RAM belong to the monitor. The workload has the rest of the first 64 MiB. */
ENTRY(_start)

SECTIONS {
    . = 0x80000000;
    .monitor : { *(.monitor.start) *(.monitor.text) }
    .monitor.bss (NOLOAD) : ALIGN(4096) { *(.bss.monitor) }

    . = 0x80200000;
    user_start = .;
    .text : { *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }

    . = ALIGN(4096);
    user_data = .;
    .data : { *(.data .data.*) }
    .sdata : { __global_pointer$ = . + 2048; *(.sdata .sdata.*) }
    .tdata : ALIGN(16) { tls_start = .; *(.tdata .tdata.*) }
    .tbss : { *(.tbss .tbss.*) }
    .bss : { . += SIZEOF(.tbss) + 16; *(.sbss .sbss.* .bss .bss.*) }

    __heap_start = ALIGN(4096);
    user_end = 0x84000000;
    __heap_end = user_end - 1M;
}
