#!/usr/bin/env bash
# Compiles and links a C program for the guest. It takes gcc's arguments:
#     scripts/guest-cc.sh -O2 hello.c -o hello
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
libc=$root/src/guest/libc
built=$root/artifacts/guest

"$root/scripts/build-guest.sh" libraries
exec "${CROSS:-riscv64-unknown-elf-}gcc" -march=rv32im -mabi=ilp32 \
    --specs=picolibc.specs --picolibc-buildtype=release -I"$libc/include" \
    -nostartfiles -T "$libc/program.ld" "$built/libc/start.o" "$@" \
    -Wl,--start-group "$built/libposix.a" -lc -lgcc -Wl,--end-group
