#!/usr/bin/env bash
# Reads sorted "group<TAB>amount" lines, and prints "sum<TAB>rows<TAB>group" for each group.
set -euo pipefail
current='' sum=0 rows=0

flush() { ((rows == 0)) || printf '%d\t%d\t%s\n' "$sum" "$rows" "$current"; }

while IFS=$'\t' read -r group amount; do
  if [[ $group != "$current" ]]; then
    flush
    current=$group sum=0 rows=0
  fi
  sum=$((sum + amount)) rows=$((rows + 1))
done
flush
