# shellcheck shell=bash
export TRINO_SERVER=https://trino.example:8443

# Marks this job's queries, so that a kill can find them. It is a hash, so that no id can become SQL.
TRINO_SOURCE="portal-$(printf '%s' "$GENIE_JOB_DIR" | sha256sum | cut -c 1-32)"
export TRINO_SOURCE
