#!/usr/bin/env bash
# Our kernel writes a program to a disk. Linux boots from that disk, runs the program, and writes a file that our
# kernel then reads. That is done on one hart and on four, through OpenSBI and through our own firmware, and with ours
# on QEMU too. On ccc, every boot of one machine must print the same bytes, timestamps included, on both engines.
#
# usage: scripts/test-linux.sh [FOLDER]     (default artifacts/linux; Linux is built there unless Image exists)
#        CCC names the ccc to test, and RUNS the boots on each engine (5).
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:-$root/artifacts/linux}
opensbi=/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.bin
ours=$root/src/guest/prebuilt/sbi64.elf
command_line="root=/dev/vda rw init=/linux-init panic=0"
limit=2000000000

fail() {
    echo "test-linux.sh: $1" >&2
    exit 1
}

[[ -f $opensbi ]] || fail "needs: apt-get install opensbi"
command -v qemu-system-riscv64 >/dev/null || fail "needs: apt-get install qemu-system-misc"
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

# check_boot LOG HARTS: Linux started every hart, each kernel read the other's file, and the disk is sound.
check_boot() {
    grep -q "smp: Brought up 1 node, $2 CPU" "$1" || fail "Linux did not start $2 harts; see $1"
    grep -q 'written by our kernel' "$1" || fail "Linux did not read our kernel's file; see $1"
    PATH=$PATH:/sbin:/usr/sbin e2fsck -fn "$work/disk.img" >"$work/e2fsck.txt" 2>&1 ||
        fail "the disk is damaged; see $work/e2fsck.txt"
    echo 'cat /from-linux; exit' | "$CCC" --disk "$work/disk.img" --max-instructions $limit >"$work/ccc-reads.txt"
    grep -q 'written by Linux' "$work/ccc-reads.txt" ||
        fail "our kernel did not read Linux's file; see $work/ccc-reads.txt"
}

# boot_on_ccc NAME FIRMWARE HARTS
boot_on_ccc() {
    local engine run log
    # Linux discards what the UART holds when it opens the port, so empty lines go first.
    printf '\n\n\n\npoweroff\n' >"$work/keys"
    for engine in interpreter jit; do
        for run in $(seq "${RUNS:-5}"); do
            log=$work/$1-$3-$engine-$run.txt
            cp "$work/written.img" "$work/disk.img"
            "$CCC" --board virt --bios "$2" --harts "$3" --disk "$work/disk.img" --engine "$engine" \
                --input "$work/keys" --append "$command_line" --max-instructions $limit "$folder/Image" >"$log" ||
                fail "Linux did not power off; see $log"
            cmp "$work/$1-$3-interpreter-1.txt" "$log" || fail "$log differs from the first boot"
        done
    done
    check_boot "$log" "$3"
}

answer_prompt() {
    local text
    while read -r -d '>' text; do
        [[ $text != *linux ]] || echo poweroff
    done
}

# boot_on_qemu HARTS
boot_on_qemu() {
    local log=$work/ours-$1-qemu.txt
    cp "$work/written.img" "$work/disk.img"
    [[ -p $work/answers ]] || mkfifo "$work/answers"
    # shellcheck disable=SC2094 # it is a pipe, which takes the answers back to QEMU
    timeout 300 qemu-system-riscv64 -M virt -smp "$1" -display none -monitor none -serial stdio -nic none \
        -bios "$ours" -kernel "$folder/Image" -append "$command_line" \
        -drive "file=${work//,/,,}/disk.img,format=raw,if=none,id=disk" -device virtio-blk-device,drive=disk \
        <"$work/answers" | tee "$log" | answer_prompt >"$work/answers" ||
        fail "Linux did not power off on QEMU; see $log"
    check_boot "$log" "$1"
}

for harts in 1 4; do
    boot_on_ccc opensbi "$opensbi" $harts
    boot_on_ccc ours "$ours" $harts
    boot_on_qemu $harts
done
echo "On one hart and on four, through each firmware, Linux booted alike ${RUNS:-5} times on each engine."
echo "Through ours it also booted on QEMU. Each kernel read the other's file."
