CC = riscv64-unknown-elf-gcc
CFLAGS = -march=rv32imac -mabi=ilp32 -O2 -g -Wall -ffreestanding
LDFLAGS = -nostdlib -Wl,-Ttext-segment=0x80000000,--no-relax

calculator.elf: start.S calculator.c
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@
