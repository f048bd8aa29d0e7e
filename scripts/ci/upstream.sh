#!/usr/bin/env bash
# Says whether upstream's riscv-tests are part of a run, since a green one looks the same without them.
set -euo pipefail
cd "$(dirname "$0")/../.."

count=$(($(find conformance/riscv-tests -name 'rv*' | wc -l)))
if ((count > 0)); then
    echo "Upstream's riscv-tests: $count binaries are vendored, and run wherever our ISA suites do."
elif [[ -n ${RISCV_TESTS_DIR:-} ]]; then
    echo "Upstream's riscv-tests were NOT run by ccc test: none is vendored. Only dotnet test reads RISCV_TESTS_DIR."
else
    echo "Upstream's riscv-tests were NOT run: none is vendored. scripts/vendor-riscv-tests.sh DIR adds them."
fi
