# Builds everything that runs on the emulated processor. Run it through scripts/build-guest.sh.
#
# Each folder has a build.mk. For a program that runs under the kernel it is one line:
#     $(eval $(call program,prebuilt/bin/NAME,$(wildcard FOLDER/*.c)))
# Anything else adds its files to TARGETS and brings its own link rule. To give a folder more flags:
#     $(OBJ)/FOLDER/%.o: CFLAGS += -O1
#
# Every path is relative and no binary keeps debug data, so the output does not depend on where
# the checkout is. Unstripped copies, for debuggers, are left in $(OBJ) as NAME.debug.

CROSS ?= riscv64-unknown-elf-
CC := $(CROSS)gcc
AR := $(CROSS)ar
STRIP := $(CROSS)strip
OBJ := ../../artifacts/guest

PICOLIBC := --specs=picolibc.specs --picolibc-buildtype=release
CFLAGS := -march=rv32ima_zicsr_zifencei -mabi=ilp32 -std=gnu11 -O2 -g -Wall -Wextra -Werror \
	-ffunction-sections -fdata-sections -D_GNU_SOURCE -Ilibc/include $(PICOLIBC)
# The toolchain has no rv32ima libraries; rv32im is the nearest set.
LDFLAGS := -march=rv32im -mabi=ilp32 -nostartfiles $(PICOLIBC)

LIBC := $(OBJ)/libc/start.o $(OBJ)/libposix.a
LINK_PROGRAM = $(CC) $(LDFLAGS) -T libc/program.ld $(OBJ)/libc/start.o
PROGRAM_LIBRARIES := -Wl,--start-group $(OBJ)/libposix.a -lc -lgcc -Wl,--end-group

# $(call objects,SOURCES)
objects = $(patsubst %,$(OBJ)/%.o,$(basename $(sort $1)))

# $(call program,OUTPUT,SOURCES)
define program
TARGETS += $1
$1: $(call objects,$2) $(LIBC) libc/program.ld
	@mkdir -p $$(@D)
	$(LINK_PROGRAM) $(call objects,$2) $(PROGRAM_LIBRARIES) -o $(OBJ)/$$(@F).debug
	$(STRIP) -R .comment -o $$@ $(OBJ)/$$(@F).debug
endef

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all

include $(sort $(wildcard */build.mk))

all: $(TARGETS)

$(OBJ)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -MMD -MP -c $< -o $@

$(OBJ)/%.o: %.S Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -MMD -MP -c $< -o $@

-include $(wildcard $(OBJ)/*/*.d $(OBJ)/*/*/*.d)
