# shellcheck shell=bash
export PATH="/opt/trino/bin:$PATH"
