# The SBI firmware, at both widths. It needs no library, and keeps its symbols so that a failing
# test can say where it was.

SBI_FLAGS = -march=rv$*ima_zicsr_zifencei -mabi=$(if $(filter 32,$*),ilp32,lp64) -mcmodel=medany \
	-std=gnu11 -O2 -g -Wall -Wextra -Werror -ffreestanding -nostdlib -Wl,--no-warn-rwx-segments

define LINK_SBI
@mkdir -p $(@D) $(OBJ)
$(CC) $(SBI_FLAGS) -T $(filter %.ld,$^) $(sort $(filter %.c %.S,$^)) -o $(OBJ)/$(@F).debug
$(STRIP) --strip-debug -o $@ $(OBJ)/$(@F).debug
endef

TARGETS += prebuilt/sbi32.elf prebuilt/sbi64.elf
prebuilt/sbi%.elf: $(wildcard sbi/*.[chS]) sbi/firmware.ld
	$(LINK_SBI)

# The supervisor-mode program that checks it. Its tests run in the order in which they are written.
TARGETS += prebuilt/sbi/check32.elf prebuilt/sbi/check64.elf
prebuilt/sbi/check%.elf: SBI_FLAGS += -fno-toplevel-reorder
prebuilt/sbi/check%.elf: $(wildcard sbi/check/*.[chS]) sbi/sbi.h sbi/riscv.h sbi/check/check.ld
	$(LINK_SBI)
