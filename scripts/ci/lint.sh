#!/usr/bin/env bash
# Checks the form of every source file, tests included. It changes nothing.
#
# usage: scripts/ci/lint.sh [csharp|c|shell|python|javascript|workflows|size]...
set -uo pipefail
cd "$(dirname "$0")/../.." || exit

max_csharp_columns=120
max_lines=500

# on PATTERN... -- COMMAND...: runs the command on the matching files that Git does not ignore.
on() {
    local patterns=()
    while [[ $1 != -- ]]; do
        patterns+=("$1")
        shift
    done
    shift
    git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" | xargs -0 "$@"
}

# The analyzers run in every build, where a warning is an error. No other stage builds the fuzzer or the mutator.
lint_csharp() {
    on '*.cs' -- dotnet format whitespace --folder --verify-no-changes --include &&
        dotnet format style --verify-no-changes &&
        dotnet build tests/Ccc.Fuzz -v quiet &&
        dotnet build tests/Ccc.Mutation -v quiet
}

lint_c() {
    on '*.c' '*.h' -- clang-format --dry-run --Werror &&
        on '*.c' -- cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability \
            --inline-suppr --platform=unix32 -D__riscv -D__riscv_xlen=32 -Isrc/guest/kernel -j "$(nproc)"
}

lint_shell() {
    on '*.sh' .ci/run ccc -- shellcheck
}

lint_python() {
    on '*.py' -- pyflakes3
}

lint_javascript() {
    npm run --silent lint && npm run --silent typecheck
}

lint_workflows() {
    on '*.github/workflows/*.yml' '.github/actions/*.yml' -- -n 1 node_modules/.bin/action-validator || return
    local actionlint
    if actionlint=$(PATH=$PATH:artifacts/tools/bin command -v actionlint); then
        on '*.github/workflows/*.yml' -- "$actionlint"
    else
        echo "actionlint was left out. Put it on PATH, or put micromamba there and run scripts/ci/install.sh."
    fi
}

lint_size() {
    ! LC_ALL=C.UTF-8 git grep --untracked -nE "^.{$max_csharp_columns}." -- '*.cs' |
        sed -E "s/^([^:]*:[0-9]+):.*/\1: longer than $max_csharp_columns columns/" | grep . &&
        ! git grep --untracked -c '' -- '*.cs' '*.[chS]' '*.js' '*.py' '*.sh' |
        awk -F : -v max="$max_lines" '$2 > max { print $1 ": longer than " max " lines" }' | grep .
}

(($# > 0)) || set -- csharp c shell python javascript workflows size
status=0
for check in "$@"; do
    if "lint_$check"; then
        echo "$check: clean"
    else
        echo "$check: FAILED"
        status=1
    fi
done
((status == 0))
