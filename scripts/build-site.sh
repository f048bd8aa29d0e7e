#!/usr/bin/env bash
# Builds the browser site into OUT: static files that work under any path of any file server.
set -euo pipefail

if [ $# -ne 1 ] || [ -z "$1" ]; then
    echo "usage: scripts/build-site.sh OUT" >&2
    exit 2
fi

root=$(cd "$(dirname "$0")/.." && pwd)
out=$1
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
site=$stage/wwwroot

dotnet publish "$root/src/Ccc.Web" --configuration Release --output "$stage" --verbosity quiet --nologo

# A request costs a browser more than a small file's bytes do, so js/worker.js fetches the assemblies as one file.
# Its first line has their names and sizes. The runtime and its core library stay apart, and download beside it.
assemblies=()
for file in "$site"/_framework/*.wasm; do
    case ${file##*/} in
    dotnet.native.wasm | System.Private.CoreLib.wasm) ;;
    *) assemblies+=("$file") ;;
    esac
done
{
    for file in "${assemblies[@]}"; do
        printf '%s=%d ' "${file##*/}" "$(($(wc -c <"$file")))"
    done
    echo
    cat "${assemblies[@]}"
} >"$site/_framework/assemblies.bin"
rm "${assemblies[@]}"

mkdir "$site/guest"
cp "$root"/src/guest/prebuilt/{kernel,snake,hello}.elf "$site/guest"
dotnet run --project "$root/src/Ccc.Cli" --configuration Release -- disk create "$stage/disk.img"

# Most of the disk is empty, and a browser is slow to unpack even zeros. js/programs.js reads this format.
split -a 3 -b 32k "$stage/disk.img" "$stage/piece."
head -c 32768 /dev/zero >"$stage/zeros"
for piece in "$stage"/piece.*; do
    if cmp -s "$piece" "$stage/zeros"; then
        printf 0
    else
        printf 1
        cat "$piece"
    fi
done | gzip -9 --no-name >"$site/guest/disk.sparse.gz"

cp "$root/LICENSE" "$root/THIRD-PARTY-NOTICES.md" "$site"

# Without this file, GitHub Pages can hide folders whose names start with an underscore.
touch "$site/.nojekyll"

# Files are added to OUT and none is removed, so a wrong argument destroys nothing.
mkdir -p "$out"
cp -R "$site/." "$out"
echo "Built the site in $out"
