#!/usr/bin/env bash
# Tests our own tests: cargo-mutants changes the planner and the shadow, in a copy of the tree.
#
#     benches/own-mutants.sh SHARD [OPTION OF CARGO-MUTANTS...]    one of 160 even samples, from 0
#     benches/own-mutants.sh all --re shadow/                      or every mutant whose name matches
set -euo pipefail
cd "$(dirname "$0")/.."
unset PLANNER_ROUNDS

if ! cargo mutants --version 2>/dev/null; then
    echo "This benchmark needs cargo-mutants. Install it with: cargo install --locked cargo-mutants" >&2
    exit 1
fi

case ${1-} in
    all) selection=() ;;
    [0-9]*) selection=(--shard "$1/160" --sharding round-robin) ;;
    *) echo "Usage: $0 SHARD|all [OPTION OF CARGO-MUTANTS...], where SHARD is 0 to 159" >&2 && exit 1 ;;
esac
shift

mkdir -p target
exec cargo mutants --package edcyt-runtime --output target \
    --file 'edcyt-runtime/src/plan/**/*.rs' --file 'edcyt-runtime/src/run/shadow/*.rs' \
    --cargo-arg=--lib --cargo-arg=--test=planner "${selection[@]}" "$@"
