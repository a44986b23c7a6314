#!/bin/bash
# The race detector, on the libraries that start goroutines or share state between
# them. "go test -race ./..." also builds the command and the plotting code, which
# takes a fresh machine minutes more.
set -euo pipefail
cd "$(dirname "$0")/../.."

# The detector would sleep for a second whenever a test's program exits.
GORACE=atexit_sleep_ms=0 go test -race -vet=off -gcflags='google.golang.org/...=-N -l -dwarf=false' \
	. ./kernels ./internal/{run/driver,run/program,journal,results} ./internal/run/scenarios ./priors/plugins ./experiments
