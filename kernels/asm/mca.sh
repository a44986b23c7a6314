#!/bin/bash
# Simulates the hot loop of each NEON kernel with llvm-mca, and prints its rate of
# multiplications as a share of that of Peak. It needs Debian's llvm-19: older
# releases have no models of these cores.
set -euo pipefail
cd "$(dirname "$0")/../.."
readonly cores=(neoverse-n1 neoverse-n2 neoverse-v1 neoverse-v2 cortex-a55)
binary=$(mktemp)
trap 'rm -f "$binary"' EXIT
GOARCH=arm64 go test -c -o "$binary" ./kernels

# hot_loop KERNEL prints the innermost loop that multiplies most.
hot_loop() {
	llvm-objdump-19 -d --no-show-raw-insn "--disassemble-symbols=github.com/buplab/buplab/kernels/asm.$1.abi0" "$binary" |
		awk '$1 ~ /^[0-9a-f]+:$/ {
			line["0x" substr($1, 1, length($1) - 1)] = ++n
			$1 = ""
			if ($2 !~ /^b(\.|$)/) { text[n] = $0; next }
			if ($3 in line && line[$3] > branch) {
				body = ""
				for (i = line[$3]; i < n; i++) body = body text[i] "\n"
				count = gsub(/ fm(la|ls|ul) /, "&", body)
				if (count > most) { most = count; best = body }
			}
			branch = n
		} END { print "loop:\n" best "b.ne loop" }'
}

# rate LOOP CORE prints the multiplications a cycle.
rate() {
	llvm-mca-19 -mtriple=aarch64 -mcpu="$2" -iterations=500 <<<"$1" |
		awk -v count="$(grep -cE ' fm(la|ls|ul) ' <<<"$1")" '/^Total Cycles/ { print 500 * count / $3 }'
}

peak=$(hot_loop Peak)
printf '| Loop |%s\n|---|%s\n' "$(printf ' %s |' "${cores[@]}")" "$(printf -- '---|%.0s' "${cores[@]}")"
for kernel in Product InnerProducts Sweep Substitute Rotate MulVec AddMulVecT; do
	loop=$(hot_loop "$kernel")
	printf '| %s |' "$kernel"
	for core in "${cores[@]}"; do
		awk -v ours="$(rate "$loop" "$core")" -v peak="$(rate "$peak" "$core")" 'BEGIN { printf " %.0f%% |", 100 * ours / peak }'
	done
	echo
done
