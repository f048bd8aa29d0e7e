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

mkdir "$site/guest"
cp "$root"/src/guest/prebuilt/{kernel,snake,hello}.elf "$site/guest"
dotnet run --project "$root/src/Ccc.Cli" --configuration Release -- disk create "$site/guest/disk.img"
gzip -9 --no-name "$site/guest/disk.img"

cp "$root/LICENSE" "$root/THIRD-PARTY-NOTICES.md" "$site"

# Without this file, GitHub Pages can hide folders whose names start with an underscore.
touch "$site/.nojekyll"

# Files are added to OUT and none is removed, so a wrong argument destroys nothing.
mkdir -p "$out"
cp -R "$site/." "$out"
echo "Built the site in $out"
