#!/usr/bin/env bash
# Fails unless the committed RISC-V binaries are exactly what their sources build.
set -euo pipefail
cd "$(dirname "$0")/../.."

# Building in a copy starts from nothing, and shows that the checkout's path does not matter.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
mkdir "$copy/src"
cp -r scripts "$copy"
cp -r src/guest "$copy/src"
rm -r "$copy/src/guest/prebuilt"
"$copy/scripts/build-guest.sh"
if ! diff -rq "$copy/src/guest/prebuilt" src/guest/prebuilt; then
    echo "src/guest/prebuilt is out of date. Run scripts/build-guest.sh and commit the result." >&2
    exit 1
fi

scripts/build-conformance.sh --check
# These are not committed, but they must keep building.
make -s -C tests/Ccc.Benchmarks/workloads OUT="$copy/workloads"
echo "The committed binaries match their sources."
