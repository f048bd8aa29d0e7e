#!/usr/bin/env bash
# Installs whatever the checks need and this Debian 12 machine lacks, apart from the .NET SDK.
#
# usage: scripts/ci/install.sh [MORE DEBIAN PACKAGES...]
set -euo pipefail
cd "$(dirname "$0")/../.."

packages=(
    # To build the guest and the conformance suites
    gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf make python3
    # To compare the guest's system calls with the host's
    gcc libc6-dev
    # Oracles, and other people's software to run
    qemu-system-misc e2fsprogs dash busybox device-tree-compiler gdb-multiarch opensbi u-boot-qemu
    clang-19 lld-19 lldb-19 llvm-14 lcov
    xterm xvfb xauth xfonts-base
    # To use the product as a person would, and to time it
    chromium tmux time
    # Linters
    git clang-format cppcheck shellcheck pyflakes3
    "$@"
)
command -v npm >/dev/null || packages+=(nodejs npm)

if ! command -v dotnet >/dev/null; then
    echo "install.sh: install the .NET 10 SDK first; Debian does not package it" >&2
    exit 1
fi

missing=()
for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]} > 0)); then
    echo "Installing ${missing[*]}"
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
fi

# Debian has no actionlint. Without micromamba, lint.sh says that it was left out.
if ! PATH=$PATH:artifacts/tools/bin command -v actionlint >/dev/null && command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$PWD/artifacts/tools" --channel conda-forge actionlint=1.7.12
fi

npm ci --ignore-scripts --no-audit --no-fund
dotnet tool restore
dotnet restore --locked-mode -v quiet
