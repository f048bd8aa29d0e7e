#!/usr/bin/env bash
# Our kernel writes a program to a disk. Linux boots from that disk through OpenSBI, runs the program, and writes
# a file that our kernel then reads. Every boot must print the same bytes, timestamps included, on both engines.
#
# usage: scripts/test-linux.sh [FOLDER]     (default artifacts/linux; Linux is built there unless Image exists)
#        CCC names the ccc to test, and RUNS the boots on each engine (5).
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:-$root/artifacts/linux}
opensbi=/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.bin
limit=2000000000

fail() {
    echo "test-linux.sh: $1" >&2
    exit 1
}

[[ -f $opensbi ]] || fail "needs: apt-get install opensbi"
[[ -f $folder/Image ]] || "$root/scripts/build-linux.sh" "$folder"
if [[ -z ${CCC:-} ]]; then
    dotnet publish "$root/src/Ccc.Cli" -c Release -o "$root/artifacts/ccc" -v quiet
    CCC=$root/artifacts/ccc/ccc
fi

work=$folder/test
rm -rf "$work"
mkdir -p "$work/files"
riscv64-linux-gnu-gcc -O1 -Wall -Wextra -Werror -static -nostdlib -ffreestanding -Wl,--no-relax \
    -o "$work/files/seed" "$root/tests/linux/init.c"
"$CCC" disk create "$work/written.img" --from "$work/files"
"$CCC" --disk "$work/written.img" --max-instructions $limit >"$work/ccc-writes.txt" <<'KEYS'
cp /seed /linux-init && chmod 755 /linux-init && rm /seed && echo written by our kernel >/from-ccc; exit $?
KEYS

# Linux discards what the UART holds when it opens the port, so empty lines go first.
printf '\n\n\n\npoweroff\n' >"$work/keys"
for engine in interpreter jit; do
    for run in $(seq "${RUNS:-5}"); do
        log=$work/$engine-$run.txt
        cp "$work/written.img" "$work/disk.img"
        "$CCC" --board virt --bios "$opensbi" --disk "$work/disk.img" --engine "$engine" --input "$work/keys" \
            --append "root=/dev/vda rw init=/linux-init panic=0" --max-instructions $limit "$folder/Image" >"$log" ||
            fail "Linux did not power off; see $log"
        cmp "$work/interpreter-1.txt" "$log" || fail "$log differs from the first boot"
    done
done

grep -q 'written by our kernel' "$log" || fail "Linux did not read our kernel's file; see $log"
PATH=$PATH:/sbin:/usr/sbin e2fsck -fn "$work/disk.img" >"$work/e2fsck.txt" 2>&1 ||
    fail "the disk is damaged; see $work/e2fsck.txt"
echo 'cat /from-linux; exit' | "$CCC" --disk "$work/disk.img" --max-instructions $limit >"$work/ccc-reads.txt"
grep -q 'written by Linux' "$work/ccc-reads.txt" || fail "our kernel did not read Linux's file; see $work/ccc-reads.txt"
echo "Linux booted alike ${RUNS:-5} times on each engine, and each kernel read the other's file."
