#!/usr/bin/env bash
# Looks for false alarms: runs the examples at every level for many seeds.
#
#     [SEEDS=50] [LEVELS="NRI FULL"] examples/sweep.sh [PACKAGE...]
set -euo pipefail
cd "$(dirname "$0")"
unset BUG

packages=("$@")
if [ $# = 0 ]; then packages=(notes tutorial shop diesel-blog recipes service); fi
if [[ " ${packages[*]} " = *" service "* && -z "${DATABASE_URL:-}" ]]; then
    exec service/with-postgres.sh ./sweep.sh "${packages[@]}"
fi

# Two examples have a bug on purpose. Their failures are false alarms only if the calls do without its function.
shows_only_its_bug() {
    local package=$1 output=$2 function
    case $package in
    notes) function=Notes::edit ;;
    tutorial) function=Library::rename_shelf ;;
    *) return 1 ;;
    esac
    awk -v call=". $function(" '
        /^error: test failed/ { next }
        /^error: / { failures++; is_explained = 0 }
        index($0, call) && !is_explained { explained++; is_explained = 1 }
        END { exit !(failures && failures == explained) }' <<<"$output"
}

failed=0
for package in "${packages[@]}"; do
    cargo test --quiet --package "$package" --tests --no-run
    for level in ${LEVELS:-0R 0B 1R 1RI NR NRI FULL}; do
        passed=0
        for seed in $(seq "${SEEDS:-50}"); do
            run=(env "EDCYT_LEVEL=$level" "EDCYT_SEED=$seed" cargo test -q -p "$package" --tests -- --include-ignored)
            if output=$("${run[@]}" 2>&1) || shows_only_its_bug "$package" "$output"; then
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
