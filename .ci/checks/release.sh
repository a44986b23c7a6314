#!/bin/bash
# apt: git unzip
# Installs buplab outside the checkout in each way that docs/install.md gives,
# and uses it from an empty folder. "go install" and the library are taken from
# the last commit. Also builds all code for macOS and Windows.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

readonly module=github.com/buplab/buplab version=v0.0.1-check

# expect PATTERN COMMAND... fails unless the command succeeds and prints a match.
expect() {
	local output
	if ! output=$("${@:2}" 2>&1) || ! grep -Eq -- "$1" <<<"$output"; then
		printf '%s\nfailed, or printed nothing like %s:\n%s\n' "${*:2}" "$1" "$output" >&2
		return 1
	fi
}

use_from_empty_folder() (
	PATH=$1:$PATH
	cd "$(mktemp -d -p "$scratch")"
	expect '"status": ?"converged"' buplab minimize --problem rosenbrock --dim 2 --json
	expect '"status": ?"target"' buplab minimize --x0 0 --target 1e-6 --json -- awk 'BEGIN { print (ARGV[1] - 3) ^ 2 }'
	expect 'report' buplab sweep quick --out results
	expect 'against prima-newuoa' buplab report results --peers prima-newuoa
	test -s results/report/figures/data-profile.pdf
	expect . buplab plugin new prior --lang python
	expect 'complete .*buplab' buplab completion bash
	expect '^minimize' buplab __complete min
)

echo "release archives"
host=$(go env GOOS)_$(go env GOARCH)
(
	cd "$checkout"
	go build -o "$scratch/release" ./internal/release
	# Each target compiles every dependency afresh; not optimising nearly halves that.
	export GOFLAGS="${GOFLAGS:-} '-gcflags=all=-N -l -dwarf=false'"
	"$scratch/release" -out "$scratch/dist" -targets "${host/_//},darwin/arm64,windows/amd64" $version
	GOOS=darwin GOARCH=arm64 CGO_ENABLED=0 go build -trimpath ./...
	GOOS=windows GOARCH=amd64 CGO_ENABLED=0 go build -trimpath ./...
)
cd "$scratch/dist"
sha256sum --check SHA256SUMS
expect buplab.exe unzip -t "buplab_${version}_windows_amd64.zip"
tar -xzf "buplab_${version}_$host.tar.gz"
expect $version "buplab_${version}_$host/buplab" version
use_from_empty_folder "$PWD/buplab_${version}_$host"

echo "go install from a git URL"
commit=$(git -C "$checkout" rev-parse HEAD)
git init --quiet --bare --initial-branch main "$scratch/buplab.git"
git -C "$scratch/buplab.git" fetch --quiet --update-shallow "$checkout" HEAD:main
export GOPRIVATE=github.com/buplab GIT_ALLOW_PROTOCOL=file
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=url.file://$scratch/buplab.git.insteadOf GIT_CONFIG_VALUE_0=https://$module
cd "$scratch"
GOBIN=$scratch/bin go install "$module/cmd/buplab@$commit"
expect "${commit:0:12}|v[0-9]" bin/buplab version
use_from_empty_folder "$scratch/bin"

echo "a program in another module"
mkdir "$scratch/program" && cd "$scratch/program"
sed -n '/^```go$/,/^```$/{/^```/!p}' "$checkout/docs/install.md" >main.go
go mod init example.com/program
go get "$module@$commit"
expect '^\[1\.000 -2\.000\]$' go run .
