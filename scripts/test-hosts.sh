#!/usr/bin/env bash
# Runs ccc on other hosts, from Linux on x64: Windows under Wine, and Linux on Arm64 under QEMU.
#
# usage: scripts/test-hosts.sh [windows|arm64]...     (both by default)
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/hosts
reports=$PWD/artifacts/reports
arm_libraries=/usr/aarch64-linux-gnu
high_address=0x600000000000
# Turns a hang into a failure. No passing run comes near it.
limit=60m
failures=()

# Outside the checkout, because Wine's folder holds a link to /, which dotnet format would follow.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

refuse() {
    echo "test-hosts.sh: $1" >&2
    exit 2
}

# check NAME COMMAND...
check() {
    echo "== $1"
    "${@:2}" </dev/null || failures+=("$1")
}

# build VERB PROJECT HOST FOLDER OPTIONS...
build() {
    rm -rf "$4"
    dotnet "$1" "$2" -c Release -r "$3" --self-contained --artifacts-path "$out/build" -o "$4" -v quiet \
        -p:RunAnalyzers=false "${@:5}"
}

# suites NAME ENGINE COMMAND...: the goldens and the ISA suites. Lines for passed tests are left out.
suites() {
    timeout $limit "${@:3}" test golden conformance/isa/prebuilt conformance/riscv-tests \
        --engine "$2" --junit "$reports/$1-$2.xml" |
        sed -u '/^PASS /d'
}

# expect CODE TEXT SCRIPT: the script ends with this code, having printed this text.
expect() {
    local output code=0
    output=$(timeout $limit bash -o pipefail -c "$3" 2>&1) || code=$?
    [[ $code == "$1" && $output == *"$2"* ]] && return
    printf '%s\nshould end with %s and print "%s", but ended with %s after:\n%s\n' "$3" "$1" "$2" "$code" "$output"
    return 1
}

terminal() {
    tmux -u -S "$work/tmux" "$@"
}

await_screen() {
    local deadline=$((SECONDS + 300))
    until terminal capture-pane -p | grep -E "$1" >/dev/null; do
        if ((SECONDS > deadline)) || terminal capture-pane -p | grep 'ended with [^0]' >/dev/null; then
            echo "The console never showed /$1/:"
            terminal capture-pane -p
            return 1
        fi
        sleep 0.2
    done
}

# A person at a console types UTF-8, suspends a job and quits. Unix must not take Ctrl+Z before Wine sees it.
use_the_console() {
    local status=0
    terminal new-session -d "stty susp undef; wine '$1'; echo \"ended with \$?\"; read -r _"
    await_screen '^\$' &&
        terminal send-keys 'echo é€ | wc -c; echo é€; cat' Enter && await_screen '^6$' && await_screen '^é€$' &&
        terminal send-keys 'ready' Enter && await_screen '^ready$' &&
        terminal send-keys C-z && await_screen 'Stopped' &&
        terminal send-keys C-] && await_screen 'ended with 0' || status=1
    terminal kill-server
    return $status
}

test_windows() {
    command -v wine >/dev/null || refuse "needs: apt-get install wine wine64"
    command -v tmux >/dev/null || refuse "needs: apt-get install tmux"
    /usr/bin/python3 -c 'import pefile' 2>/dev/null || refuse "needs: apt-get install python3-pefile"
    local runner=$out/win-x64-tests ccc=$out/win-x64/ccc.exe engine

    # Not as a single file: the runtime maps its parts with MEM_RESERVE_PLACEHOLDER, which Wine 8 lacks.
    build publish src/Ccc.Cli win-x64 "$out/win-x64" -p:PublishSingleFile=false
    build build tests/Ccc.TestRunner win-x64 "$runner"

    # Wine 8 loads the runtime, and so its compiled code, in the lowest 2 GiB. Windows does not. Down there .NET 10
    # fails to optimise a method that makes a call, and compiles it again plainly. If that was a DynamicMethod, freeing
    # the abandoned first copy crashes in DestroyScout.Finalize. So the runtime is moved up.
    /usr/bin/python3 scripts/ci/move-dll.py "$out/win-x64/coreclr.dll" $high_address
    /usr/bin/python3 scripts/ci/move-dll.py "$runner/coreclr.dll" $high_address

    # A skip for want of a Unix tool is right on Windows.
    local -x WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8 CCC_REQUIRE_ALL=
    wineboot --init >/dev/null 2>&1
    for engine in interpreter jit; do
        check "win-x64, $engine" suites win-x64 $engine wine "$ccc"
    done
    check "win-x64, a console" use_the_console "$ccc"
    check "win-x64, a closed pipe" expect 141 y "echo yes | wine '$ccc' | head -n 2"
    check "win-x64, a full disk" expect 1 "ccc: standard output: " "wine '$ccc' hello >/dev/full"
    check "win-x64, the tests" timeout $limit wine "$runner/Ccc.TestRunner.exe" "Z:$runner/Ccc.Tests.dll" \
        -notrait Category=Oracle -nologo -nocolor -xml "Z:$reports/win-x64-tests.xml"
    wineserver --wait
}

test_arm64() {
    command -v qemu-aarch64-static >/dev/null || refuse "needs: apt-get install qemu-user-static"
    [[ -f $arm_libraries/lib/libstdc++.so.6 ]] || refuse "needs: apt-get install libstdc++6-arm64-cross"
    local folder=$out/linux-arm64 engine

    build publish src/Ccc.Cli linux-arm64 "$folder"

    # The runtime would write code through a second mapping. QEMU 7.2 does not see that, and runs what was there before.
    local -x DOTNET_EnableWriteXorExecute=0
    for engine in interpreter jit; do
        check "linux-arm64, $engine" suites linux-arm64 $engine qemu-aarch64-static -L $arm_libraries "$folder/ccc"
    done
}

lock_files() {
    git ls-files -z '*packages.lock.json' | xargs -0 sha256sum
}

(($# > 0)) || set -- windows arm64
for host in "$@"; do
    [[ $host == windows || $host == arm64 ]] || refuse "no host \"$host\". The hosts are: windows arm64"
done

mkdir -p "$out" "$reports"
locks_before=$(lock_files)
for host in "$@"; do
    "test_$host"
done
check "the lock files are as they were" diff <(echo "$locks_before") <(lock_files)

if ((${#failures[@]} > 0)); then
    printf 'FAILED: %s\n' "${failures[@]}"
    exit 1
fi
echo "Everything passed on: $*"
