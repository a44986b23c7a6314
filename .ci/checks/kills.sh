#!/bin/bash
# Kill a journaled run 200 times at random moments, and check that it loses nothing.
set -euo pipefail
cd "$(dirname "$0")/../.."
go test ./cmd/buplab -count=1 -run '^TestKills$' -kills 200
