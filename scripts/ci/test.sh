#!/usr/bin/env bash
# The README's `dotnet test`, which also builds with every analyzer on. Arguments go to it.
set -euo pipefail
cd "$(dirname "$0")/../.."

rm -rf artifacts/reports/dotnet
dotnet test -p:RestoreLockedMode=true --logger trx --results-directory artifacts/reports/dotnet "$@" \
    -- RunConfiguration.TreatNoTestsAsError=true
