#!/usr/bin/env bash
# The runs that take too long for a pull request. The nightly workflow gives each a job.
#
# usage: scripts/ci/nightly.sh properties|repeat|explore|interruptions|linux|hosts|fuzz|mutation|benchmark
set -euo pipefail
cd "$(dirname "$0")/../.."

case ${1:-} in
properties)
    export CCC_RANDOM_PROGRAMS=10000 CCC_BAD_INPUT_SEEDS=10000 CCC_FUZZ_SEEDS=1000
    export CCC_DISK_CASES=30000 CCC_DAMAGE_ROUNDS=2000
    scripts/ci/test.sh
    ;;
repeat)
    scripts/ci/goldens.sh --repeat 20
    ;;
explore)
    SEEDS=${SEEDS:-200} scripts/ci/goldens.sh
    ;;
interruptions)
    scripts/ci/install.sh strace
    CCC_FAULTS='signal=KILL signal=TERM signal=INT error=ENOSPC' \
        dotnet test --filter InterruptionTests
    ;;
linux)
    scripts/ci/install.sh linux-source-6.1 gcc-riscv64-linux-gnu flex bison bc xz-utils
    scripts/test-linux.sh
    ;;
hosts)
    scripts/ci/install.sh wine wine64 python3-pefile qemu-user-static libstdc++6-arm64-cross
    scripts/test-hosts.sh
    ;;
fuzz)
    scripts/ci/install.sh afl++
    scripts/fuzz.sh
    ;;
mutation)
    mkdir -p artifacts/reports
    scripts/mutate.sh --sample 500 --seed "$(date -u +%Y%m%d)" |
        tee artifacts/reports/mutation.md | tee -a "${GITHUB_STEP_SUMMARY:-/dev/null}"
    ;;
benchmark)
    mkdir -p artifacts/reports
    scripts/bench.sh . | tee artifacts/reports/benchmark.md | tee -a "${GITHUB_STEP_SUMMARY:-/dev/null}"
    ;;
*)
    echo "usage: scripts/ci/nightly.sh properties|repeat|explore|interruptions|linux|hosts|fuzz|mutation|benchmark" >&2
    exit 2
    ;;
esac
