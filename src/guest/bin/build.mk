$(eval $(call program,prebuilt/bin/utils,$(wildcard bin/*.c bin/*/*.c)))

# Every test that runs a utility loads this binary, so its size matters more than its speed.
$(OBJ)/bin/%.o: CFLAGS += -Os
