name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  goldens:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - name: Install the cross-compiler
        run: sudo apt-get update && sudo apt-get install --yes gcc-riscv64-unknown-elf
      - run: make
      - run: dotnet test tests
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: received
          path: golden/**/*.received.*
