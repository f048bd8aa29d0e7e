# The runs that take too long for a pull request.
name: Nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  long:
    name: ${{ matrix.run }}
    strategy:
      fail-fast: false
      matrix:
        run: [properties, repeat, explore, interruptions, linux, hosts, fuzz, mutation, benchmark]
    runs-on: ubuntu-latest
    container: node:20-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/debian
      - run: scripts/ci/nightly.sh ${{ matrix.run }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report-${{ matrix.run }}
          if-no-files-found: ignore
          path: |
            artifacts/reports
            artifacts/linux/test/*.txt
            artifacts/fuzz/findings
            artifacts/mutation/survivors
