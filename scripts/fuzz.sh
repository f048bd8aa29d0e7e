#!/usr/bin/env bash
# Fuzzes the readers of users' files with AFL++, one after another, guided by their coverage.
# Inputs that crash or hang one are kept in artifacts/fuzz/findings, each beside what it printed.
#
# usage: scripts/fuzz.sh [elf|script|golden|ext2]...     (all by default)
#        FUZZ_SECONDS is the time for each (600).
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/fuzz
# After a hang SharpFuzz starts the program again, and can do that only through dotnet.
fuzz=(dotnet "$out/bin/Ccc.Fuzz.dll")
# AFL++ judges a hang by the wall clock. An input counts only if it then uses this much CPU time by itself.
hang_seconds=10
PATH=$PATH:/sbin:/usr/sbin

# Outside the checkout, where ccc test would take the thousands of inputs for tests.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "fuzz.sh: $1" >&2
    exit 2
}

build() {
    rm -rf "${out:?}/bin"
    dotnet build tests/Ccc.Fuzz -c Release --artifacts-path "$out/build" -o "$out/bin" -v quiet \
        -p:RunAnalyzers=false
    find "$out/bin" -name 'Ccc.*.dll' ! -name Ccc.Fuzz.dll -exec "${fuzz[@]}" instrument {} +
}

# Each seed_READER fills the current folder with inputs to start from.
seed_elf() {
    cp "$1"/src/guest/prebuilt/{hello,snake}.elf "$1"/conformance/isa/prebuilt/rv{32,64}mi-p-edges.elf .
    cp "$1"/conformance/isa/prebuilt/rv32uzicond-v-czero.elf .
    printf '%s\n' '.globl _start' '_start: j .' .data 'begin_signature: .word 1' end_signature: |
        riscv64-unknown-elf-gcc -g -nostdlib -Wl,-n,--no-warn-rwx-segments,-Ttext=0x80000000 \
            -x assembler -o signature.elf -
    # The header of a Linux Image: where it goes, its size, and its mark.
    python3 -c 'import struct, sys; sys.stdout.buffer.write(struct.pack("<8xQQ32x8s", 2 << 20, 64, b"RSC\5"))' >Image
}

seed_script() {
    find "$1/golden" -name '*.keys' -size -4 -exec cp --backup=numbered -t . {} +
    # Each example in the manual, for the steps and settings that no golden uses.
    awk '/^```/ { inside = !inside; count++; next } inside { print > ("manual-" count) }' "$1/docs/scripts.md"
    # shellcheck disable=SC2016
    grep -oE '`[^`"\\]{2,30}`' "$1/docs/scripts.md" | LC_ALL=C grep -v '[^ -~]' | sort -u | tr '`' '"' >../words
}

seed_golden() {
    local golden count=0
    while read -r golden; do
        { cat "$golden" && echo %% && sed '2d; s/e/E/2' "$golden"; } >"pair-$((++count))"
    done < <(find "$1/golden" -name '*.verified.txt' -size -8)
}

seed_ext2() {
    mkdir -p ../tree/folder/inner
    echo text >../tree/small
    # The hole puts its end behind an indirect block.
    echo start >../tree/folder/large
    truncate -s 60K ../tree/folder/large
    echo end >>../tree/folder/large
    ln -s small ../tree/short-link
    ln -s "folder/$(printf './%.0s' {1..40})large" ../tree/long-link
    ln ../tree/small ../tree/folder/hard-link

    image plain '' -t ext2 -I 128
    image groups '' -t ext2 -g 1024 -O ^resize_inode
    image journal "ea_set /small user.note $(printf 'x%.0s' {1..200})" -t ext3
    image orphan $'unlink /folder/large\nsif <15> links_count 0\nssv last_orphan 15' -t ext3
    image replay $'jo\njw -b 1500,1501 ../tree/folder/large\njw -r 1501\njc' -t ext3
    image checksums $'jo -c\njw -b 1500 ../tree/folder/large\njc' -t ext3
}

# image NAME DEBUGFS-COMMANDS MKE2FS-OPTIONS...
image() {
    rm -f ../image
    mke2fs -qF -b 4096 -N 32 -d ../tree "${@:3}" ../image 8M >/dev/null 2>&1
    debugfs -w -f - ../image <<<"$2" >/dev/null 2>&1
    "${fuzz[@]}" pack ../image "$1"
}

# Runs an input by itself, and keeps it if it fails.
confirm() {
    local reader=$1 input=$2 kept
    kept=$out/findings/$reader-$(sha256sum <"$input" | cut -c 1-12)
    cp "$input" "$kept"
    if (ulimit -t $hang_seconds && "${fuzz[@]}" "$reader" "$kept" </dev/null; exit) >"$kept.txt" 2>&1; then
        rm "$kept" "$kept.txt"
    else
        echo "FAIL ${fuzz[*]} $reader $kept"
        head -n 3 "$kept.txt"
        failed=$((failed + 1))
    fi
}

run() {
    local reader=$1 root=$PWD work=$scratch/$1 log=$out/$1.log dictionary=() input
    rm -f "$out/findings/$reader"-*
    mkdir -p "$work/seeds" "$out/findings"
    (cd "$work/seeds" && "seed_$reader" "$root")
    [[ ! -f $work/words ]] || dictionary=(-x "$work/words")

    # A seed that crashes must end the run, and not be dropped with a warning.
    AFL_SKIP_BIN_CHECK=1 AFL_NO_UI=1 AFL_NO_AFFINITY=1 AFL_SKIP_CPUFREQ=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 \
        AFL_EXIT_ON_SEED_ISSUES=1 AFL_MAP_SIZE=65536 \
        afl-fuzz -i "$work/seeds" -o "$work" -V "${FUZZ_SECONDS:-600}" -t "${hang_seconds}000" "${dictionary[@]}" \
        -- "${fuzz[@]}" "$reader" @@ >"$log" 2>&1 || fail "AFL++ failed; see $log"

    awk -v reader="$reader" '{ stat[$1] = $3 } END {
        printf "%s: %d runs in %d s reached %d edges\n",
            reader, stat["execs_done"], stat["run_time"], stat["edges_found"]
    }' "$work/default/fuzzer_stats"
    while read -r input; do
        confirm "$reader" "$input"
    done < <(find "$work"/default/{crashes,hangs} -name 'id:*')
}

(($# > 0)) || set -- elf script golden ext2
for reader in "$@"; do
    [[ $(type -t "seed_$reader") == function ]] || fail "no reader \"$reader\". They are: elf script golden ext2"
done
command -v afl-fuzz >/dev/null || fail "needs: apt-get install afl++"

build
failed=0
for reader in "$@"; do
    run "$reader"
done
echo "$failed inputs crash or hang a reader."
((failed == 0))
