$(eval $(call program,prebuilt/bin/sh,$(wildcard sh/*.c sh/*/*.c)))
$(OBJ)/sh/%.o: CFLAGS += -Ish
