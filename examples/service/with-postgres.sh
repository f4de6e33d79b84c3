#!/usr/bin/env bash
# Runs a command with DATABASE_URL set. If it is not set already, a throw-away PostgreSQL on loopback provides it.
set -euo pipefail

if [ -n "${DATABASE_URL:-}" ]; then
    exec "$@"
fi

# Debian keeps the server's programs off the PATH.
for folder in /usr/lib/postgresql/*/bin; do
    PATH="$folder:$PATH"
done
if ! command -v initdb >/dev/null; then
    echo "No PostgreSQL server is installed. Install one (apt-get install postgresql), or set DATABASE_URL." >&2
    exit 2
fi

home=$(mktemp -d)

# PostgreSQL refuses to run as root.
as_owner() (
    cd "$home"
    if [ "$(id -u)" = 0 ]; then runuser -u postgres -- env PATH="$PATH" "$@"; else "$@"; fi
)

clean_up() {
    as_owner pg_ctl stop -D data -m immediate >/dev/null 2>&1 || true
    rm -rf "$home"
}
trap clean_up EXIT

password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
echo "$password" >"$home/password"
if [ "$(id -u)" = 0 ]; then chown -R postgres "$home"; fi
as_owner initdb -D data -U edcyt --pwfile password --auth password --encoding UTF8 --no-locale --no-sync >/dev/null

# Another port is tried if one is taken.
for _ in 1 2 3 4 5; do
    port=$((20000 + RANDOM % 10000))
    options="-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
    if as_owner pg_ctl start -D data -l log -o "$options" >/dev/null 2>&1; then
        DATABASE_URL="postgres://edcyt:$password@127.0.0.1:$port/postgres" "$@"
        exit
    fi
done
echo "PostgreSQL did not start:" >&2
cat "$home/log" >&2
exit 2
