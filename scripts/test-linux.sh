#!/usr/bin/env bash
# Our kernel writes a program to a disk. Linux boots from that disk, runs the program, and writes a file that our
# kernel then reads. That is done through OpenSBI and through our own firmware, and with ours on QEMU too. On ccc,
# every boot through one firmware must print the same bytes, timestamps included, on both engines.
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

# check_exchange LOG: each kernel read the other's file, and the disk is sound.
check_exchange() {
    grep -q 'written by our kernel' "$1" || fail "Linux did not read our kernel's file; see $1"
    PATH=$PATH:/sbin:/usr/sbin e2fsck -fn "$work/disk.img" >"$work/e2fsck.txt" 2>&1 ||
        fail "the disk is damaged; see $work/e2fsck.txt"
    echo 'cat /from-linux; exit' | "$CCC" --disk "$work/disk.img" --max-instructions $limit >"$work/ccc-reads.txt"
    grep -q 'written by Linux' "$work/ccc-reads.txt" ||
        fail "our kernel did not read Linux's file; see $work/ccc-reads.txt"
}

# boot_on_ccc NAME FIRMWARE
boot_on_ccc() {
    local engine run log
    # Linux discards what the UART holds when it opens the port, so empty lines go first.
    printf '\n\n\n\npoweroff\n' >"$work/keys"
    for engine in interpreter jit; do
        for run in $(seq "${RUNS:-5}"); do
            log=$work/$1-$engine-$run.txt
            cp "$work/written.img" "$work/disk.img"
            "$CCC" --board virt --bios "$2" --disk "$work/disk.img" --engine "$engine" --input "$work/keys" \
                --append "$command_line" --max-instructions $limit "$folder/Image" >"$log" ||
                fail "Linux did not power off; see $log"
            cmp "$work/$1-interpreter-1.txt" "$log" || fail "$log differs from the first boot"
        done
    done
    check_exchange "$log"
}

answer_prompt() {
    local text
    while read -r -d '>' text; do
        [[ $text != *linux ]] || echo poweroff
    done
}

boot_on_qemu() {
    local log=$work/ours-qemu.txt
    cp "$work/written.img" "$work/disk.img"
    mkfifo "$work/answers"
    # shellcheck disable=SC2094 # it is a pipe, which takes the answers back to QEMU
    timeout 300 qemu-system-riscv64 -M virt -display none -monitor none -serial stdio -nic none \
        -bios "$ours" -kernel "$folder/Image" -append "$command_line" \
        -drive "file=${work//,/,,}/disk.img,format=raw,if=none,id=disk" -device virtio-blk-device,drive=disk \
        <"$work/answers" | tee "$log" | answer_prompt >"$work/answers" ||
        fail "Linux did not power off on QEMU; see $log"
    check_exchange "$log"
}

boot_on_ccc opensbi "$opensbi"
boot_on_ccc ours "$ours"
boot_on_qemu
echo "Through each firmware Linux booted alike ${RUNS:-5} times on each engine, and through ours also on QEMU."
echo "Each kernel read the other's file."
