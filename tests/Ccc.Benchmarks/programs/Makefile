# Programs that are large in one way or another, or that never finish. The case that needs one asks for it by name.

OUT ?= ../../../artifacts/bench/programs
BARE := riscv64-unknown-elf-gcc -march=rv32ima -mabi=ilp32 -mno-relax -nostdlib \
	-Wl,-N,-Ttext=0x80000000,--no-warn-rwx-segments
CFLAGS := -std=gnu17 -O2 -Wall -Wextra -Werror -I../workloads/runtime
COPIES := 256

$(shell mkdir -p $(OUT)/linux)

$(OUT)/pages-%.elf: pages.S halt.inc
	$(BARE) -DPAGES=$* $< -o $@

$(OUT)/sparse-%.elf: sparse.S halt.inc
	$(BARE) -DPAGES=$* $< -o $@

$(OUT)/%.elf: %.S
	$(BARE) $< -o $@

$(OUT)/linux/init: linux-main.c $(OUT)/linux-job.o
	@riscv64-linux-gnu-gcc $(CFLAGS) -static -Wl,--no-relax $< \
		$(foreach copy,$(shell seq $(COPIES)),$(OUT)/linux-job.o) -o $@

# With its symbols made local, each copy calls its own library. That gets an empty heap, as the job needs none.
$(OUT)/linux-job.o: linux-job.c
	riscv64-unknown-elf-gcc -march=rv64imafdc -mabi=lp64d $(CFLAGS) --specs=picolibc.specs -nostartfiles \
		-r -T /dev/null -Wl,--no-gc-sections,--defsym=__heap_start=entry,--defsym=__heap_end=entry \
		$< -lc -lgcc -o $@
	riscv64-unknown-elf-objcopy --strip-debug --keep-global-symbol=none $@
