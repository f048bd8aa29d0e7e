name: Set up Debian
description: Installs the SDK and every outside tool in a Debian 12 container.
runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v5
      with:
        global-json-file: global.json
    - shell: bash
      run: |
        git config --global --add safe.directory "$GITHUB_WORKSPACE"
        scripts/ci/install.sh
        echo CCC_REQUIRE_ALL=1 >>"$GITHUB_ENV"
