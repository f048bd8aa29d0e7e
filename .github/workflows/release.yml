# A tag such as v0.2.0 becomes a draft release, with the single-file command for each host and the packages.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  gate:
    uses: ./.github/workflows/pull-request.yml

  command:
    name: ccc for ${{ matrix.host }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { host: linux-x64, os: ubuntu-latest }
          - { host: linux-arm64, os: ubuntu-24.04-arm }
          - { host: win-x64, os: windows-latest }
          - { host: osx-arm64, os: macos-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      - run: scripts/ci/release.sh "$GITHUB_REF_NAME" command
      - uses: actions/upload-artifact@v7
        with:
          name: release-${{ matrix.host }}
          path: artifacts/release
          if-no-files-found: error

  packages:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      - run: sudo apt-get update && sudo apt-get install --yes gcc-riscv64-unknown-elf
      - run: scripts/ci/release.sh "$GITHUB_REF_NAME" packages
      - uses: actions/upload-artifact@v7
        with:
          name: release-packages
          path: artifacts/release
          if-no-files-found: error

  draft:
    needs: [gate, command, packages]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: release-*
          merge-multiple: true
      - run: |
          sums=$(sha256sum -- *)
          echo "$sums" >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes -- *
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
