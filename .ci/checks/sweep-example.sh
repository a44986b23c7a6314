#!/bin/bash
# apt: python3-scipy
# Runs the example of an outside solver and a problem of one's own.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

go build -o "$scratch/buplab" ./cmd/buplab
# Debian's SciPy serves /usr/bin/python3 only.
PATH=/usr/bin:$PATH "$scratch/buplab" sweep examples/sweep/outside.yaml --out "$scratch/out"

# No run fails, and each of SciPy's nine reaches a relative error of 1e-3.
awk -F, '{ print } $13 == "failed" { failed++ } /^scipy/ && $9 != "" { solved++ } END { exit failed || solved != 9 }' "$scratch/out/runs.csv"

# SLSQP, told of the bounds and constraints, reaches 1e-5 on all twelve of that suite.
PATH=/usr/bin:$PATH "$scratch/buplab" sweep examples/sweep/constrained.yaml --out "$scratch/constrained"
awk -F, '{ print } /^slsqp/ && $10 != "" { solved++ } END { exit solved != 12 }' "$scratch/constrained/runs.csv"
