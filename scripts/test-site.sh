#!/usr/bin/env bash
# Builds the browser site and tests it in the Chromium on PATH. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf artifacts/site
scripts/build-site.sh artifacts/site
dotnet test tests/Ccc.Web.Tests "$@"
