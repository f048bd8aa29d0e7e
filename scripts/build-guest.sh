#!/usr/bin/env bash
# Rebuilds src/guest/prebuilt from source. Arguments go to make, so one target can be named:
#     scripts/build-guest.sh prebuilt/bin/sh
set -euo pipefail
cd "$(dirname "$0")/../src/guest"

if ! command -v "${CROSS:-riscv64-unknown-elf-}gcc" >/dev/null; then
    echo "build-guest: install gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf" >&2
    exit 1
fi

# Git sets file times as it pleases, so a committed binary may look newer than its sources.
# Backdating makes every binary link again; only changed sources are compiled.
if [ -d prebuilt ] && [ "$*" != libraries ]; then
    find prebuilt -type f -exec touch -t 200001010000 {} +
fi
LC_ALL=C exec make --silent --jobs="$(getconf _NPROCESSORS_ONLN)" "$@"
