#!/usr/bin/env bash
# Plants faults in a copy of the checkout, and lists those that the tests miss. See docs/mutation.md.
#
# usage: scripts/mutate.sh [PATH...] [--sample N] [--seed N] [--since REVISION] [--patches FOLDER] [--tests REGEX]
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/mutation
copy=$out/tree

# The copy's index holds the files as they are here, committed or not. Only those that differ are written again.
mkdir -p "$copy"
git init --quiet "$copy"
git rev-parse --path-format=absolute --git-path objects >"$copy/.git/objects/info/alternates"
GIT_INDEX_FILE=$out/index git add --all
git -C "$copy" read-tree --reset -u "$(GIT_INDEX_FILE=$out/index git write-tree)"
git -C "$copy" clean --quiet -fd

{
    "$copy/scripts/build-guest.sh"
    git -C "$copy" add src/guest/prebuilt
    dotnet build "$copy/tests/Ccc.Mutation" -c Release -v quiet -p:RunAnalyzers=false
    dotnet build "$copy/tests/Ccc.Tests" -v quiet -p:RunAnalyzers=false \
        -p:CustomAfterMicrosoftCommonTargets="$copy/tests/Ccc.Mutation/SaveArguments.targets"
} >&2
exec "$copy/tests/Ccc.Mutation/bin/Release/net10.0/Ccc.Mutation" "$@"
