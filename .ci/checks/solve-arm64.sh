#!/bin/bash
# apt: qemu-user-static
# Run whole solves by every method on the NEON kernels, under emulation.
set -euo pipefail
cd "$(dirname "$0")/../.."
GOARCH=arm64 BUPLAB_KERNELS=neon go test -count=1 -exec qemu-aarch64-static -run '^(TestWholeSolve|Example)' .
