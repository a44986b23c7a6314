#!/bin/bash
# apt: qemu-user-static libopenblas-dev libnlopt-dev
#
# The kernel sets that this machine would not choose, the generated assembly, and
# the benchmarks against the peers.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset BUPLAB_KERNELS

echo "the generated assembly is current"
go run -C kernels/asm/gen . -dir "$scratch"
for file in "$scratch"/asm/*.s "$scratch"/internal/*/*.s; do
	cmp "$file" "kernels/${file#"$scratch"/}" || {
		echo 'run "go generate ./kernels/asm"'
		exit 1
	}
done

# chooses SET ARCH EMULATOR... tests the kernels and a whole solve on an emulated CPU.
chooses() {
	local set=$1 arch=$2
	shift 2
	echo "$* chooses $set"
	GOARCH=$arch BUPLAB_TEST_BEST_KERNELS=$set go test -short -exec "$*" ./kernels
}
chooses neon arm64 qemu-aarch64-static
chooses go amd64 qemu-x86_64-static -cpu Nehalem
chooses avx2 amd64 qemu-x86_64-static -cpu max
grep -qw avx512f /proc/cpuinfo || echo "SKIPPED the avx512 set: this CPU has no AVX-512, and qemu cannot emulate it"
GOARCH=arm64 go vet ./kernels/asm

echo "a purego build chooses go"
BUPLAB_TEST_BEST_KERNELS=go go test -short -tags purego ./kernels

echo "the benchmarks run, and OpenBLAS agrees with the kernels"
go run -C benchmarks . -parts openblas,avx2,kernels,evaluation,accuracy,bounds -rounds 1 -dims 5 -problems rosenbrock >/dev/null
