#!/usr/bin/env bash
# Builds the suites that conformance/isa/manifest.txt lists, and the programs of the conformance tests.
# The same sources and toolchain give the same bytes. Needs gcc-riscv64-unknown-elf and python3.
#
#   build-conformance.sh            rewrite the committed binaries
#   build-conformance.sh --check    fail if a committed binary differs from its sources
set -euo pipefail
cd "$(dirname "$0")/.."

isa=conformance/isa
programs=tests/Ccc.Tests/Conformance/Programs
# Paging changes no arithmetic, so the v tables keep one row in this many.
declare -A stride=([p]=1 [v]=13)
# Every row of the table of extensions that the toolchain knows, as the end of an ISA string.
extensions=$(grep 'inToolchain: true' src/Ccc.Emulator/Isa/Extension.cs |
    sed -nE 's/.* Extension \w+ = Row\("(\w+)".*/\1/p' | sed '/../s/^/_/' | tr -d '\n')

case "${1:-}" in
"" | --check) ;;
*)
    echo "usage: $0 [--check]" >&2
    exit 2
    ;;
esac
for tool in riscv64-unknown-elf-gcc python3; do
    if ! command -v "$tool" >/dev/null; then
        echo "$0: needs $tool: apt-get install gcc-riscv64-unknown-elf python3" >&2
        exit 1
    fi
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/$isa"/prebuilt{,-isa} "$work/$programs/prebuilt"

# compile XLEN ARGUMENTS...
compile() {
    local xlen=$1 abi=lp64
    shift
    [ "$xlen" = 32 ] && abi=ilp32
    riscv64-unknown-elf-gcc -march="rv${xlen}ima_zicsr_zifencei" -mabi=$abi -mcmodel=medany -mno-relax \
        -Os -ffreestanding -nostdlib -fno-tree-loop-distribute-patterns -Wall -Wextra -Werror \
        --param=min-pagesize=0 -Wa,--fatal-warnings -I$isa/env "$@"
}

# link XLEN OUTPUT OBJECTS...
link() {
    local xlen=$1 output=$2
    shift 2
    compile "$xlen" -T $isa/env/link.ld -Wl,-n,--build-id=none,--no-warn-rwx-segments -o "$output" \
        "$work/$xlen"/{start,host,paging}.env.o "$@"
    riscv64-unknown-elf-strip --strip-all --keep-symbol=tohost --keep-symbol=fromhost "$output"
}

# suite XLEN ENVIRONMENT SOURCE OUTPUT
suite() {
    local xlen=$1 tables=$work/$1/$2 paged=0
    [ "$2" = v ] && paged=1
    compile "$xlen" -march="rv$xlen$extensions" -DPAGED=$paged -I"$tables" -Wa,-I"$tables" \
        -c "$3" -o "$work/suite.o"
    link "$xlen" "$work/$4" "$work/$xlen/runner.env.o" "$work/suite.o"
}

for xlen in 32 64; do
    for environment in p v; do
        mkdir -p "$work/$xlen/$environment"
        python3 -B $isa/model/generate.py "$work/$xlen/$environment" $xlen "${stride[$environment]}"
    done
    for source in start.S host.c paging.c runner.c; do
        compile $xlen -c $isa/env/$source -o "$work/$xlen/${source%.*}.env.o"
    done

    while read -r name environments needs how; do
        [ "$how $xlen" = "isa64 32" ] && continue
        folder=prebuilt
        [[ $how == isa* ]] && folder=prebuilt-isa
        for environment in ${environments//,/ }; do
            elf=$isa/$folder/rv$xlen${name%/*}-$environment-${name#*/}.elf
            suite $xlen "$environment" "$isa/suites/$name.S" "$elf"
            if [ "$how" = attributes ]; then
                python3 -B $isa/model/attributes.py "$work/$elf" "rv${xlen}ima$needs"
            fi
        done
    done < <(grep -v '^#' $isa/manifest.txt)

    for name in failing disk; do
        suite $xlen p $programs/$name.S "$programs/prebuilt/rv$xlen-$name.elf"
    done
    link $xlen "$work/$programs/prebuilt/rv$xlen-monitor.elf" $programs/monitor.c
    for dwarf in "" -dwarf-4; do
        compile $xlen -O2 "-g${dwarf#-}" -ffile-prefix-map="$PWD"=/ccc -T $programs/faults.ld $programs/faults.c \
            -Wl,-n,--build-id=none,--no-warn-rwx-segments -o "$work/$programs/prebuilt/rv$xlen-faults$dwarf.elf"
    done
done

for folder in $isa/prebuilt{,-isa} $programs/prebuilt; do
    chmod a-x "$work/$folder"/*
    if [ "${1:-}" != --check ]; then
        rm -rf "$folder"
        cp -r "$work/$folder" "$folder"
    elif ! diff -rq "$work/$folder" "$folder" >&2; then
        echo "$0: $folder is out of date. Run scripts/build-conformance.sh and commit the result." >&2
        exit 1
    fi
done
