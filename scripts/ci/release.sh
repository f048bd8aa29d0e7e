#!/usr/bin/env bash
# Builds one part of a release, tests the very files that it built, and leaves them in artifacts/release.
#
# usage: scripts/ci/release.sh TAG command     the single-file command for this host, with its licences
#        scripts/ci/release.sh TAG packages    the NuGet packages
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ $# != 2 || ($2 != command && $2 != packages) ]]; then
    echo "usage: scripts/ci/release.sh TAG command|packages" >&2
    exit 2
fi

property() {
    dotnet msbuild src/Ccc.Cli "-getProperty:$1" | tr -d '\r'
}

version=$(property Version)
if [[ $1 != "v$version" ]]; then
    echo "release.sh: the tag is $1, but Directory.Build.props gives the version as $version" >&2
    exit 1
fi

mkdir -p artifacts/release
if [[ $2 == packages ]]; then
    ToolHosts='linux-x64;linux-arm64;win-x64;osx-arm64' scripts/test-packages.sh
    cp artifacts/packages/*.nupkg artifacts/release
    exit
fi

scripts/ci/goldens.sh
host=$(property NETCoreSdkPortableRuntimeIdentifier)
archive=../release/ccc-$version-$host
cp LICENSE THIRD-PARTY-NOTICES.md artifacts/ccc
cd artifacts/ccc
if [[ $host == win-* ]]; then
    7z a "$archive.zip" ccc.exe LICENSE THIRD-PARTY-NOTICES.md
else
    tar -czf "$archive.tar.gz" ccc LICENSE THIRD-PARTY-NOTICES.md
fi
