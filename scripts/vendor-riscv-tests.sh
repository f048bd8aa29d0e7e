#!/usr/bin/env bash
# Copies the suites that this machine supports from a folder of built riscv-tests binaries into
# conformance/riscv-tests, with their licence and a SHA-256 manifest. It builds and downloads nothing.
#
# usage: vendor-riscv-tests.sh DIR [LICENCE-FILE]
set -euo pipefail
export LC_ALL=C

# UpstreamFolder.cs runs the same suites.
supported='^rv(32|64)(u[imafdc]|uzb[abcs]|uzbk[bcx]|uzfh|uzicond|uziccid|mi|mzicbo|si|ssvnapot)-[pv]-[^.]+(\.elf)?$'

fail() {
    echo "vendor-riscv-tests.sh: $1" >&2
    exit 1
}

if (($# < 1 || $# > 2)) || [[ $1 == -* ]]; then
    echo "usage: $0 DIR [LICENCE-FILE]" >&2
    exit 2
fi
source=$1
licence=${2:-}
target=$(cd "$(dirname "$0")/.." && pwd)/conformance/riscv-tests
[[ -d $source ]] || fail "$source is not a folder"
[[ -z $licence || -f $licence ]] || fail "$licence is not a file"
[[ -d $source/isa ]] && source=$source/isa

# Everything is gathered first, so that a bad source leaves the vendored copy as it was.
staged=$(mktemp -d)
trap 'rm -rf "$staged"' EXIT
count=0
for path in "$source"/*; do
    if [[ ${path##*/} =~ $supported ]]; then
        cmp -s <(head -c 4 "$path") <(printf '\177ELF') || fail "$path is not an ELF file"
        cat "$path" >"$staged/${path##*/}"
        count=$((count + 1))
    fi
done
((count > 0)) || fail "$source holds no riscv-tests binaries, such as rv32ui-p-add"

for path in "$source/LICENSE" "$source/../LICENSE"; do
    [[ -z $licence && -f $path ]] && licence=$path
done
if [[ -n $licence ]]; then
    cat "$licence" >"$staged/LICENSE"
else
    cat >"$staged/LICENSE" <<'NOTICE'
These binaries are built from riscv-tests, copyright The Regents of the University of California,
under the BSD-3-Clause licence: https://github.com/riscv-software-src/riscv-tests/blob/master/LICENSE
NOTICE
    echo "vendor-riscv-tests.sh: no LICENSE in or above $source, so the copy only names its licence." \
        "Before you publish it, run this again with upstream's LICENSE as the second argument." >&2
fi

checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
(cd "$staged" && "${checksum[@]}" LICENSE rv* >SHA256SUMS)

mkdir -p "$target"
rm -f "$target"/rv*
cp "$staged"/* "$target"
echo "Vendored $count binaries in conformance/riscv-tests. Commit that folder."
