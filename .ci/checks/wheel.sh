#!/bin/bash
# apt: python3-build python3-grpcio python3-hatchling python3-numpy python3-protobuf python3-scipy python3-venv
# Builds this machine's wheel, installs it into a fresh virtual environment outside
# the checkout, and uses it with no Go on the path: the package's tests, the
# examples of its pages, the command and a plugin.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cd "$checkout"
# These are the flags of the check "release", so that the two share what they compile.
go build -o "$scratch/release" ./internal/release
GOFLAGS="${GOFLAGS:-} '-gcflags=all=-N -l -dwarf=false'" \
	"$scratch/release" -wheels -out "$scratch/dist" -targets "$(go env GOOS)/$(go env GOARCH)" v0.0.1-rc1
cp -r python/tests "$scratch"
cd "$scratch"

# blocks PAGE prints the Python examples of a page of the manual.
blocks() {
	sed -n '/^```python$/,/^```$/{/^```/!p}' "$checkout/docs/$1"
}
blocks python.md >python_page.py
blocks serve.md >serve_page.py

# NumPy and SciPy are the system's, so nothing is downloaded.
/usr/bin/python3 -m venv --system-site-packages venv
venv/bin/pip install --quiet --no-index dist/buplab-0.0.1rc1-*.whl

unset BUPLAB BUPLAB_PYTHON PYTHONPATH
(
	PATH=$scratch/venv/bin
	if command -v go; then exit 1; fi
	[[ $(buplab version) == *v0.0.1-rc1* ]]
	python -m unittest
	python python_page.py
	python serve_page.py
)
