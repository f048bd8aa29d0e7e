#!/usr/bin/env bash
# Builds a small RV64 Linux from Debian's linux-source-6.1, and leaves FOLDER/Image.
# Usage: scripts/build-linux.sh FOLDER        (JOBS sets the number of compilers)
set -euo pipefail

if [ $# -ne 1 ]; then
    echo "usage: scripts/build-linux.sh FOLDER" >&2
    exit 2
fi

root=$(cd "$(dirname "$0")/.." && pwd)
archive=/usr/src/linux-source-6.1.tar.xz
packages="linux-source-6.1 gcc gcc-riscv64-linux-gnu make flex bison bc xz-utils"
for need in gcc riscv64-linux-gnu-gcc make flex bison bc xz; do
    if ! command -v "$need" >/dev/null || [ ! -f "$archive" ]; then
        echo "build-linux.sh needs: apt-get install $packages" >&2
        exit 1
    fi
done

mkdir -p "$1"
cd "$1"
if [ ! unpacked -nt "$archive" ]; then
    rm -rf linux-source-6.1
    tar -xf "$archive"
    touch unpacked
fi

# The kernel prints who built it and when, and that must not differ between builds.
export KBUILD_BUILD_USER=ccc KBUILD_BUILD_HOST=ccc KBUILD_BUILD_VERSION=1
export KBUILD_BUILD_TIMESTAMP="Thu Jan  1 00:00:00 UTC 1970"
export ARCH=riscv CROSS_COMPILE=riscv64-linux-gnu-

cd linux-source-6.1
make -s tinyconfig >/dev/null
scripts/kconfig/merge_config.sh -m .config "$root/tests/linux/kernel.config" >/dev/null
make -s olddefconfig
make -s -j"${JOBS:-$(nproc)}" Image
cp arch/riscv/boot/Image ../Image
