# The bare programs. They need no kernel and no C library, and keep their symbols so that a
# failing test can say where they were.

BARE_OBJECTS = $(call objects,$(wildcard demos/$1/*.c demos/$1/*.S))

$(OBJ)/demos/%.o: CFLAGS += -ffreestanding -Os

TARGETS += prebuilt/hello.elf prebuilt/snake.elf
prebuilt/hello.elf: $(call BARE_OBJECTS,hello)
prebuilt/snake.elf: $(call BARE_OBJECTS,snake)
prebuilt/hello.elf prebuilt/snake.elf: demos/bare.ld
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -nostdlib -T demos/bare.ld $(filter %.o,$^) -o $(OBJ)/$(@F).debug
	$(STRIP) --strip-debug -o $@ $(OBJ)/$(@F).debug
