#!/usr/bin/env bash
# Measures which lines of src the tests run, writes artifacts/coverage/index.html,
# and fails below the required share. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

required_percent=90
out=artifacts/coverage

rm -rf "$out"
dotnet tool restore >/dev/null
# Only the tests that run with nothing but the SDK count, so the figure is the same everywhere.
dotnet test --settings tests/coverage.runsettings --filter 'Category!=Oracle' --results-directory "$out/raw" "$@"
dotnet reportgenerator "-reports:$out/raw/*/coverage.cobertura.xml" "-targetdir:$out" \
    '-reporttypes:Html;TextSummary;MarkdownSummaryGithub' -verbosity:Warning
rm -r "$out/raw"

awk -v required="$required_percent" -v report="$out/index.html" '
    /Covered lines:/ { covered = $3 }
    /Coverable lines:/ { total = $3 }
    END {
        percent = total ? 100 * covered / total : 0
        printf "The tests run %d of %d lines: %.1f%%, and %d%% is required. See %s\n",
            covered, total, percent, required, report
        exit percent < required
    }' "$out/Summary.txt"
