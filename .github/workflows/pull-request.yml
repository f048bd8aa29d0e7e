# The gate. Each job runs one of the scripts that .ci/run runs. Pages calls it for main, and Release for a tag.
name: Pull request

on:
  pull_request:
  workflow_call:

permissions:
  contents: read

concurrency:
  group: gate-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  sdk-only:
    name: dotnet test on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      # The oracles run in the next job, against the versions that Debian has.
      - run: scripts/ci/test.sh --filter 'Category!=Oracle'
        shell: bash
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: report-${{ matrix.os }}
          path: |
            artifacts/reports
            **/*.received.*

  # The lint stage runs this only where micromamba can install it, which in the container it cannot.
  actionlint:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: docker://rhysd/actionlint:1.7.12

  debian:
    name: ${{ matrix.stage }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { stage: test, script: scripts/ci/test.sh }
          - { stage: goldens, script: scripts/ci/goldens.sh }
          - { stage: lint, script: scripts/ci/lint.sh }
          - { stage: binaries, script: scripts/ci/binaries.sh }
          - { stage: coverage, script: scripts/coverage.sh }
          - { stage: packages, script: scripts/test-packages.sh }
          - { stage: site, script: scripts/test-site.sh }
    runs-on: ubuntu-latest
    # Debian 12, because the committed binaries are reproducible with its cross-compiler.
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/debian
      - run: ${{ matrix.script }}
      - run: cat artifacts/coverage/SummaryGithub.md >>"$GITHUB_STEP_SUMMARY"
        if: ${{ !cancelled() && hashFiles('artifacts/coverage/SummaryGithub.md') != '' }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report-${{ matrix.stage }}
          if-no-files-found: ignore
          path: |
            artifacts/reports
            artifacts/coverage
            golden/**/*.received.*
