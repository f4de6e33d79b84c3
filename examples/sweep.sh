#!/usr/bin/env bash
# Looks for false alarms: runs the correct examples at every level for many seeds.
#
#     [SEEDS=50] [LEVELS="NRI FULL"] examples/sweep.sh [PACKAGE...]
set -euo pipefail
cd "$(dirname "$0")"
unset BUG

packages=("$@")
if [ $# = 0 ]; then packages=(shop diesel-blog recipes service); fi
if [[ " ${packages[*]} " = *" service "* && -z "${DATABASE_URL:-}" ]]; then
    exec service/with-postgres.sh ./sweep.sh "${packages[@]}"
fi

failed=0
for package in "${packages[@]}"; do
    cargo test --quiet --package "$package" --tests --no-run
    for level in ${LEVELS:-0R 0B 1R 1RI NR NRI FULL}; do
        passed=0
        for seed in $(seq "${SEEDS:-50}"); do
            run=(env "EDCYT_LEVEL=$level" "EDCYT_SEED=$seed" cargo test -q -p "$package" --tests -- --include-ignored)
            if output=$("${run[@]}" 2>&1); then
                passed=$((passed + 1))
            else
                failed=1
                printf '%s\nFAILED: %s\n' "$output" "${run[*]}"
            fi
        done
        echo "$package at $level: $passed of ${SEEDS:-50} seeds passed"
    done
done
exit $failed
