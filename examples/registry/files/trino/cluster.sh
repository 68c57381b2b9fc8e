# shellcheck shell=bash
export TRINO_SERVER=https://trino.example:8443
