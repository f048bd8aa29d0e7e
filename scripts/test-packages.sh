#!/usr/bin/env bash
# Packs the three packages into artifacts/packages, and uses them as a stranger would: from an empty folder
# outside the checkout. Their dependencies come from the local NuGet cache, which the restore here fills.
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
    [[ $output == *"$words"* ]] || fail "$* did not say \"$words\": $output"
}

pack() {
    rm -rf "$feed"
    dotnet restore -v quiet
    for project in Ccc.Cli Ccc.Testing Ccc.Testing.Xunit; do
        dotnet pack "src/$project" -o "$feed" --no-restore -v quiet
    done
    version=$(dotnet msbuild src/Ccc.Testing -getProperty:Version)
    cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')
}

# A cache of its own, so that a package from an earlier run with the same version cannot stand in.
leave_the_checkout() {
    cd "$work"
    export NUGET_PACKAGES=$work/cache
    cat >nuget.config <<XML
<configuration>
  <packageSources>
    <clear />
    <add key="built" value="$feed" />
    <add key="dependencies" value="$cache" />
  </packageSources>
  <packageSourceMapping>
    <clear />
    <packageSource key="built"><package pattern="ccc*" /></packageSource>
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
    cd ..
}

use_the_library() {
    dotnet new xunit --name Firmware.Tests --no-restore
    cd Firmware.Tests
    dotnet add package Ccc.Testing.Xunit --version "$version" --no-restore >/dev/null
    rm UnitTest1.cs
    cat >GoldenTests.cs <<'CS'
using Ccc.Testing.Xunit;

public class GoldenTests
{
    [Theory, Goldens("golden")]
    public Task Matches(Golden script) => script.Verify();
}
CS
    mkdir golden
    cp "$root/src/guest/prebuilt/hello.elf" firmware.elf
    echo 'program ../firmware.elf' >golden/boot.keys

    # The cache may hold newer test packages than the template asks for, which is worth no warning.
    dotnet build -v quiet -warnaserror -p:NoWarn=NU1603 -p:NuGetAudit=false
    expect_failure "+hello world" dotnet test --no-build
    CI='' ccc approve
    dotnet test --no-build
    for package in Ccc.Testing Ccc.Testing.Xunit; do
        [[ -n $(find "$NUGET_PACKAGES" -path "*/lib/*/$package.xml") ]] || fail "$package has no XML documentation"
    done
}

# The failures above are expected, and must not reach a job's annotations or summary.
unset GITHUB_ACTIONS
pack
leave_the_checkout
use_the_tool
use_the_library
echo "The tool and the library work from their packages."
