#!/usr/bin/env bash
# Measures the published ccc beside QEMU and prints a Markdown table. See docs/performance.md.
#
# usage: scripts/bench.sh [FILTER [RUNS]]
#   FILTER  a regular expression over case names; by default all but long/..., and . for all
#   RUNS    how many runs each median is taken over (default 3)
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/bench

for tool in /usr/bin/time make riscv64-unknown-elf-gcc qemu-system-riscv32; do
    if ! command -v "$tool" >/dev/null; then
        echo "$tool is missing: scripts/ci/install.sh installs what the benchmark needs" >&2
        exit 1
    fi
done

# Outside the checkout, so that none of our build settings reach it.
build_empty_program() {
    local folder
    folder=$(mktemp -d)
    dotnet new console --name empty --output "$folder"
    echo 'return 0;' >"$folder/Program.cs"
    dotnet publish "$folder" -c Release -o "$out/empty" -v quiet
    rm -r "$folder"
}

{
    make -s -C tests/Ccc.Benchmarks/workloads
    dotnet publish src/Ccc.Cli -c Release -o "$out/ccc" -v quiet
    dotnet build tests/Ccc.Benchmarks -c Release -o "$out/runner" -v quiet
    [[ -x $out/empty/empty ]] || build_empty_program
} >&2

echo "$(nproc) cores of$(grep -m 1 'model name' /proc/cpuinfo | cut -d : -f 2)," \
    ".NET SDK $(dotnet --version), QEMU $(qemu-system-riscv32 --version | awk 'NR == 1 { print $4 }')."
echo
exec "$out/runner/Ccc.Benchmarks" "${1:-^(?!long/)}" "${2:-3}"
