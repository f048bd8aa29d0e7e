KERNEL_OBJECTS := $(call objects,$(wildcard kernel/*/*.c kernel/*/*.S))

TARGETS += prebuilt/kernel.elf
$(OBJ)/kernel/%.o: CFLAGS += -Ikernel

# The C libraries supply string functions, error messages and 64-bit division, and nothing else.
# Symbols stay, so that a failed test can say where the kernel was.
prebuilt/kernel.elf: $(KERNEL_OBJECTS) $(OBJ)/libposix.a kernel/kernel.ld
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -T kernel/kernel.ld $(KERNEL_OBJECTS) $(PROGRAM_LIBRARIES) -o $(OBJ)/kernel.debug
	$(STRIP) --strip-debug --discard-locals -R .comment -o $@ $(OBJ)/kernel.debug
