#!/bin/bash
# The tests under the race detector.
set -euo pipefail
cd "$(dirname "$0")/../.."

# The detector would sleep for a second whenever a test's program exits.
GORACE=atexit_sleep_ms=0 go test -race -vet=off ./...
