#!/usr/bin/env bash
# Faults that nobody chose: cargo-mutants changes the shop, in a copy of the tree, and only the generated tests judge.
#
#     benches/mutants.sh [OPTION OF CARGO-MUTANTS...]
set -euo pipefail
cd "$(dirname "$0")/.."
unset "${!EDCYT_@}"

if ! cargo mutants --version 2>/dev/null; then
    echo "This benchmark needs cargo-mutants. Install it with: cargo install --locked cargo-mutants" >&2
    exit 1
fi

mkdir -p target
results=target/mutants.out
# It exits with 2 if a mutant survives and with 3 if one times out. Both are results.
cargo mutants --package shop --output target --cargo-arg=--test=data_cycle "$@" || [[ $? = [23] ]]

count() { grep -c '' "$results/$1.txt" || true; }
caught=$(count caught) missed=$(count missed) timeouts=$(count timeout)
viable=$((caught + missed + timeouts))
cat <<TABLE

| Mutants | Viable | Caught | Survived | Timed out | Share caught |
|--:|--:|--:|--:|--:|--:|
| $((viable + $(count unviable))) | $viable | $caught | $missed | $timeouts | $((viable ? caught * 100 / viable : 0))% |

The change and the test output of each mutant are in $results.
TABLE
