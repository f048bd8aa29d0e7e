#!/usr/bin/env bash
# Replays the goldens and the ISA suites through the published `ccc test`, on each engine alone, and then the
# goldens under the strict checks, with the plain schedule and with as many seeds as SEEDS says (2).
# Reports go to artifacts/reports. Arguments go to `ccc test`.
set -euo pipefail
cd "$(dirname "$0")/../.."

dotnet publish src/Ccc.Cli -c Release -o artifacts/ccc -v quiet
mkdir -p artifacts/reports
status=0
for engine in interpreter jit; do
    echo "On the $engine:"
    report=artifacts/reports/$engine
    artifacts/ccc/ccc test golden conformance/isa/prebuilt conformance/riscv-tests --engine "$engine" \
        --junit "$report.xml" --html "$report.html" "$@" || status=1
done
echo "Under the strict checks, and seeds:"
report=artifacts/reports/strict
artifacts/ccc/ccc test golden --strict --explore "${SEEDS:-2}" \
    --junit "$report.xml" --html "$report.html" "$@" || status=1
scripts/ci/upstream.sh | tee -a "${GITHUB_STEP_SUMMARY:-/dev/null}"
exit "$status"
