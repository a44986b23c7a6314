#!/bin/bash
# apt: python3
# Fails if an exported name, a flag or a key of any release is gone or changed.
set -euo pipefail
cd "$(dirname "$0")/../.."

go run ./internal/compat internal/compat/releases/*
