#!/usr/bin/env bash
# Runs the service's tests on PostgreSQL. Arguments go to `cargo test`.
cd "$(dirname "$0")" && exec ./with-postgres.sh cargo test "$@" -- --include-ignored
