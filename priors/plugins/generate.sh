#!/bin/bash
# Rewrites the Go and Python stubs of prior.proto. Needs protoc 3.21 (Debian 12's
# protobuf-compiler), because Python stubs need a runtime as new as their protoc.
set -euo pipefail
cd "$(dirname "$0")"

tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
GOBIN=$tools go install google.golang.org/protobuf/cmd/protoc-gen-go
GOBIN=$tools go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.5.1

PATH=$tools:$PATH protoc prior.proto \
	--go_out=paths=source_relative:internal/priorpb \
	--go-grpc_out=paths=source_relative:internal/priorpb \
	--python_out=../../python/buplab_prior --pyi_out=../../python/buplab_prior
sed -i '1i # flake8: noqa\n# mypy: ignore-errors' ../../python/buplab_prior/prior_pb2.py{,i}
