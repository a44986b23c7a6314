#!/bin/bash
# apt: patch protobuf-compiler python3-grpcio python3-numpy python3-protobuf
# Follows docs/plugin-tutorial.md in a folder outside the checkout, tests the
# Python SDK and the examples, and checks that the stubs match prior.proto.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PATH=$scratch/bin:$PATH PYTHONDONTWRITEBYTECODE=1
cd "$checkout"
go build -o "$scratch/bin/" ./cmd/buplab ./priors/plugins/examples/sparse

echo "the tutorial"
# A sh block is run, and a diff block is applied.
awk '
	/^```$/     { if (block == "diff") print "END_OF_DIFF"; block = "" }
	block       { print }
	/^```sh$/   { block = "sh" }
	/^```diff$/ { block = "diff"; print "patch -p0 <<\\END_OF_DIFF" }
' docs/plugin-tutorial.md >"$scratch/tutorial.sh"
(cd "$scratch" && bash -eu tutorial.sh)
for results in "$scratch"/{neighbours,carry}/results; do
	test -s "$results/report/index.html"
	grep -q '^plugin.*,target,' "$results/runs.csv"
	if grep ,failed, "$results/runs.csv"; then exit 1; fi
done

echo "the Python SDK"
BUPLAB_PYTHON=/usr/bin/python3 go test -count=1 -run Python ./priors/plugins ./experiments

echo "the examples"
buplab plugin check "$scratch/bin/sparse"
buplab plugin check priors/plugins/examples/lowfidelity/prior.py
buplab sweep priors/plugins/examples/lowfidelity/sweep.yaml --dry-run
cp priors/plugins/examples/sparse/sweep.yaml "$scratch/bin"
buplab sweep "$scratch/bin/sweep.yaml" --dry-run

echo "the stubs"
stubs=(priors/plugins/internal/priorpb/* python/buplab_prior/prior_pb2.py*)
sha256sum "${stubs[@]}" >"$scratch/stubs"
priors/plugins/generate.sh
sha256sum --quiet --check "$scratch/stubs"
