# Builds each workload at both widths: `make OUT=folder` gives folder/NAME-rv32.elf and NAME-rv64.elf.

OUT ?= ../../../artifacts/bench/workloads
CC := riscv64-unknown-elf-gcc
CFLAGS := -std=gnu17 -O2 -Wall -Wextra -Werror -mcmodel=medany -Iruntime \
	--specs=picolibc.specs -nostartfiles -T runtime/link.ld -Wl,--no-warn-rwx-segments
RUNTIME := runtime/start.S runtime/monitor.c runtime/user.c
NAMES := $(basename $(wildcard *.c))

all: $(NAMES:%=$(OUT)/%-rv32.elf) $(NAMES:%=$(OUT)/%-rv64.elf)

$(OUT)/%-rv32.elf: %.c $(wildcard runtime/*) | $(OUT)
	$(CC) -march=rv32imafdc -mabi=ilp32d $(CFLAGS) $(RUNTIME) $< -o $@

$(OUT)/%-rv64.elf: %.c $(wildcard runtime/*) | $(OUT)
	$(CC) -march=rv64imafdc -mabi=lp64d $(CFLAGS) $(RUNTIME) $< -o $@

$(OUT):
	mkdir -p $@
