name: Set up Debian
description: Installs the SDK and every outside tool in a Debian 12 container.
inputs:
  packages:
    description: More Debian packages, separated by spaces.
    default: ""
runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v4
      with:
        global-json-file: global.json
    - shell: bash
      env:
        PACKAGES: ${{ inputs.packages }}
      run: |
        git config --global --add safe.directory "$GITHUB_WORKSPACE"
        read -ra packages <<<"$PACKAGES"
        scripts/ci/install.sh "${packages[@]}"
        echo CCC_REQUIRE_ALL=1 >>"$GITHUB_ENV"
