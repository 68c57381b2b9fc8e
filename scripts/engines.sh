#!/usr/bin/env bash
# Runs Portal against real Spark, Trino and HDFS on loopback, and on glibc 2.28. It ends with "Passed!" or "Failed!".
# It installs them from conda-forge into a cache folder, which takes 4 GB, and needs micromamba, Chromium and 6 GB of memory.
# Usage: scripts/engines.sh [COMMAND...]    With a command, it runs that in place of the tests.
set -euo pipefail
cd "$(dirname "$0")/.."

export PORTAL_ENGINES=${PORTAL_ENGINES:-${XDG_CACHE_HOME:-$HOME/.cache}/portal-engines}
PORTAL_ENGINES_RUN=$(mktemp -d)
export PORTAL_ENGINES_RUN
cache=$PORTAL_ENGINES run=$PORTAL_ENGINES_RUN

install() {
  [[ ! -e $cache/$1/.whole ]] || return 0
  command -v micromamba >/dev/null || { echo "Install micromamba first, and put it on the PATH." >&2; exit 2; }
  echo "Installing ${*:2}"
  micromamba create --yes --quiet --prefix "$cache/$1" --channel conda-forge "${@:2}"
  touch "$cache/$1/.whole"
}

free_port() {
  "$cache/spark/bin/python" -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}

# Each gets a process group of its own, so that it can be stopped with all that it started.
start() {
  setsid "${@:2}" >"$run/$1.log" 2>&1 </dev/null &
  echo $! >"$run/$1.pid"
}

# Runs a command until it succeeds.
wait_for() {
  local deadline=$((SECONDS + 240))
  until "${@:2}" &>/dev/null; do
    if ((SECONDS > deadline)) || ! kill -0 "$(<"$run/$1.pid")" 2>/dev/null; then
      tail -n 30 "$run/$1.log"
      echo "Failed! $1 did not start." >&2
      exit 1
    fi
    sleep 0.5
  done
}

wait_for_line() { wait_for "$1" grep -q "$2" "$run/$1.log"; }

stop_all() {
  local file
  # Bash would report each kill.
  exec 2>/dev/null
  for file in "$run"/*.pid; do
    [[ ! -e $file ]] || kill -KILL -- "-$(<"$file")" || true
  done
  wait
  rm -rf "$run"
}
trap stop_all EXIT

# shellcheck source=scripts/engines/spark.sh
source scripts/engines/spark.sh
# shellcheck source=scripts/engines/trino.sh
source scripts/engines/trino.sh
# shellcheck source=scripts/engines/hdfs.sh
source scripts/engines/hdfs.sh

install spark pyspark=4.1.2 openjdk=17
install trino trino-server=434 trino-python-client
install glibc sysroot_linux-64=2.28
(($#)) || dotnet build --disable-build-servers --verbosity quiet

echo "Starting the engines"
start_spark
start_trino
start_hdfs
wait_for_line spark-worker 'Successfully registered with master'
wait_for_line trino 'SERVER STARTED'
wait_for datanode "$run/hadoop/bin/hadoop" fs -put -f "$run/trino.pem" /probe

if (($#)); then
  "$@"
else
  PORTAL_TEST_PATIENCE=240 dotnet test Portal.E2E --no-build --disable-build-servers --filter Needs=Engines
fi
