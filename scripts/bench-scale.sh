#!/usr/bin/env bash
# Times one `ccc test` of 1,000 scripts and one of 10,000, each of which boots the system and runs a command,
# and shows their peak memory. Time should grow tenfold and memory hardly at all.
set -euo pipefail
exec "$(dirname "$0")/bench.sh" 'suite/[0-9]+-scripts' 1
