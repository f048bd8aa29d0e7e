#!/usr/bin/env bash
# Measures which lines of src the tests run, in C# and in the guest's C, writes artifacts/coverage/index.html,
# and fails if either is below the required share. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

required_percent=90
out=artifacts/coverage

rm -rf "$out"
dotnet tool restore >/dev/null

# The build leaves the unstripped copies by which tests/Ccc.Tests/E2E/GuestCoverage.cs knows the guest's lines. That
# writes its report as the tests' process ends, which is given the time.
scripts/build-guest.sh
mkdir -p "$out"
export VSTEST_TESTHOST_SHUTDOWN_TIMEOUT=60000

# Only the tests that run with nothing but the SDK count, so the figure is the same everywhere.
measure=(dotnet test --settings tests/coverage.runsettings --results-directory "$out/raw" "$@")
"${measure[@]}" --filter 'Category!=Oracle&FullyQualifiedName!~Ccc.E2E'
CCC_GUEST_COVERAGE=$PWD/$out/guest.xml "${measure[@]}" --no-build --filter 'Category!=Oracle&FullyQualifiedName~Ccc.E2E'
dotnet reportgenerator "-reports:$out/raw/*/coverage.cobertura.xml;$out/guest.xml" "-targetdir:$out" \
    '-reporttypes:Html;TextSummary;MarkdownSummaryGithub' -verbosity:Warning
rm -r "$out/raw"

# guest_lines covered|valid
guest_lines() {
    sed -n "s/.* lines-$1=\"\([0-9]*\)\".*/\1/p" "$out/guest.xml"
}

awk -v required="$required_percent" -v report="$out/index.html" \
    -v guest_covered="$(guest_lines covered)" -v guest_total="$(guest_lines valid)" '
    function falls_short(part, covered, total) {
        percent = total ? 100 * covered / total : 0
        printf "The tests run %d of %d lines of %s: %.1f%%, and %d%% is required.\n",
            covered, total, part, percent, required
        return percent < required
    }
    /Covered lines:/ { covered = $3 }
    /Coverable lines:/ { total = $3 }
    END {
        failed = falls_short("C#", covered - guest_covered, total - guest_total)
        failed += falls_short("the guest", guest_covered, guest_total)
        print "See " report
        exit failed > 0
    }' "$out/Summary.txt"
