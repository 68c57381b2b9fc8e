# shellcheck shell=bash
# Has `trino`, or a `python3` with the package trino.
export PATH="/opt/trino/bin:$PATH"
