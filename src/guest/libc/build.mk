# The POSIX layer. It is linked ahead of picolibc, and replaces what it defines.
$(OBJ)/libposix.a: $(call objects,$(wildcard libc/*.c))
	rm -f $@
	$(AR) rcsD $@ $^

.PHONY: libraries
libraries: $(LIBC)

# Keeps the compiler from turning these functions into calls to themselves.
$(OBJ)/libc/malloc.o $(OBJ)/libc/stream.o: CFLAGS += -fno-builtin-malloc -fno-builtin-fwrite
$(OBJ)/libc/memcpy.o: CFLAGS += -fno-builtin -fno-tree-loop-distribute-patterns
