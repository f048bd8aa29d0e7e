#!/usr/bin/env bash
# Packs the three packages into artifacts/packages, and uses them as a stranger would: from an empty folder
# outside the checkout. Their dependencies come from the local NuGet cache, which the restores here fill.
# It needs make, python3 and gcc-riscv64-unknown-elf. ToolHosts may list the hosts to compile the tool for.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
feed=$root/artifacts/packages
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "test-packages: $1" >&2
    exit 1
}

# Runs a command that must fail, and say this while it does.
expect_failure() {
    local words=$1 output
    shift
    if output=$("$@" 2>&1); then
        fail "$* should have failed: $output"
    fi
    [[ $(tr -s ' ' <<<"$output") == *"$words"* ]] || fail "$* did not say \"$words\": $output"
}

pack() {
    rm -rf "$feed"
    dotnet pack src/Ccc.Cli -o "$feed" -v quiet
    dotnet restore -v quiet
    for project in Ccc.Testing Ccc.Testing.Xunit; do
        dotnet pack "src/$project" -o "$feed" --no-restore -v quiet
    done
    version=$(dotnet msbuild src/Ccc.Testing -getProperty:Version)
    cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')
}

# Without our own package, which must stay out of the cache.
fetch_other_frameworks() {
    for project in examples/frameworks/*/*.csproj; do
        grep -v 'Include="Ccc' "$project" >"$work/fetch.csproj"
        dotnet restore "$work/fetch.csproj" -v quiet
    done
    rm -r "$work/fetch.csproj" "$work/obj"
}

# A cache of its own, so that a package from an earlier run with the same version cannot stand in.
leave_the_checkout() {
    cd "$work"
    export NUGET_PACKAGES=$work/cache
    cat >nuget.config <<XML
<configuration>
  <packageSources>
    <clear />
    <add key="ccc" value="$feed" />
    <add key="dependencies" value="$cache" />
  </packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="ccc"><package pattern="ccc*" /></packageSource>
    <packageSource key="dependencies"><package pattern="*" /></packageSource>
  </packageSourceMapping>
</configuration>
XML
}

use_the_tool() {
    dotnet tool install ccc --version "$version" --tool-path "$work/tools"
    PATH=$work/tools:$PATH
    mkdir empty
    cd empty

    local output
    output=$(printf 'cat /etc/motd\nexit 0\n' | ccc)
    [[ $output == *"hello from phase 3"* ]] || fail "the shell printed: $output"

    printf '$ echo one two | wc -w\n' >count.keys
    expect_failure "there is no golden yet" ccc test count.keys
    CI=true expect_failure "CI is set" ccc approve
    CI='' ccc approve
    grep -qx 2 count.verified.txt || fail "the golden holds: $(cat count.verified.txt)"
    ccc test count.keys

    # This host got the package that was compiled for it. One that has none gets the portable package.
    [[ -n $(find "$work/tools" -name ccc.dll -not -path '*/ccc.any/*') ]] || fail "the portable tool was installed"
    python3 -m zipfile -e "$feed/ccc.any.$version.nupkg" portable
    dotnet portable/tools/*/any/ccc.dll test count.keys
    cd ..
}

# The example as its README has it copied, through the steps of its own workflow.
use_the_example() {
    cp -r "$root/examples/calculator" .
    cp -r "$feed" calculator/packages
    cd calculator
    sed -n 's/^ *- run: //p' .github/workflows/test.yml | bash -ex
    ccc test golden

    sed -i 's/unknown key/no such key/' calculator.c
    make
    expect_failure "+no such key" dotnet test tests --no-build
    CI='' ccc approve
    ccc test golden
    for package in Ccc.Testing Ccc.Testing.Xunit; do
        [[ -n $(find "$NUGET_PACKAGES" -path "*/lib/*/$package.xml") ]] || fail "$package has no XML documentation"
    done
    cd ..
}

# Each framework gets a script that passes, one that fails and one that skips, and must tell them apart.
use_other_frameworks() {
    cp -r "$root/examples/frameworks" .
    cd frameworks
    mkdir golden
    cp ../empty/count.* golden
    echo '$ echo new' >golden/new.keys
    echo 'require absent.elf' >golden/absent.keys
    dotnet new sln --name All >/dev/null
    dotnet sln add ./*/*.csproj >/dev/null
    dotnet build -v quiet -warnaserror
    for framework in XunitV3 NUnit MSTest; do
        [[ $(<"$root/docs/api.md") == *"$(<"$framework/GoldenTests.cs")"* ]] ||
            fail "docs/api.md does not show examples/frameworks/$framework/GoldenTests.cs as it is"
        rm -f golden/*.received.*
        CCC_REQUIRE_ALL='' expect_failure "Failed: 1, Passed: 1, Skipped: 1," dotnet test "$framework" --no-build
        [[ -f golden/new.received.txt ]] || fail "$framework left no received file"
    done
}

# The failures above are expected, and must not reach a job's annotations or summary.
unset GITHUB_ACTIONS
# The cache has no list of advisories to audit packages against.
export NuGetAudit=false
export DOTNET_CLI_UI_LANGUAGE=en DOTNET_CLI_TELEMETRY_OPTOUT=1
pack
fetch_other_frameworks
leave_the_checkout
use_the_tool
use_the_example
use_other_frameworks
echo "The tool, the libraries and the examples work from their packages."
