#!/usr/bin/env bash
# Builds the browser site and serves it on this computer alone. usage: scripts/serve-site.sh [PORT]
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build-site.sh artifacts/site
exec python3 -m http.server --bind 127.0.0.1 --directory artifacts/site "${1:-8000}"
