# Programs for the kernel's tests. They are not on the bundled disk: each test puts them there.
$(OBJ)/tests/%.o: CFLAGS += -Itests -Os

$(eval $(call program,prebuilt/tests/syscalls,tests/check.c $(wildcard tests/*/*.c)))
$(eval $(call program,prebuilt/tests/misbehave,tests/misbehave.c))
