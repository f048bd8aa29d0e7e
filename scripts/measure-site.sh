#!/usr/bin/env bash
# Builds the browser site and times it in the Chromium on PATH.
#
# usage: scripts/measure-site.sh [OTHER_SITE...]           other built sites take turns with it, for comparison
#        scripts/measure-site.sh --start [OTHER_SITE...]   times only the way from navigation to the prompt
#        scripts/measure-site.sh --screenshots             saves pictures of it in artifacts/screenshots instead
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

rm -rf "$root/artifacts/site"
"$root/scripts/build-site.sh" "$root/artifacts/site"
dotnet run --project "$root/tests/Ccc.Web.Tests" -- "$@"
