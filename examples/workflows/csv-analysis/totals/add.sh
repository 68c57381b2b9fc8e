#!/usr/bin/env bash
# Reads sorted "group<TAB>amount" lines, and prints "sum<TAB>rows<TAB>group" for each group.
# The sum is in ten-thousandths, since the scripts after this one calculate in whole numbers.
set -euo pipefail
export LC_ALL=C

awk -F '\t' '
  function flush() { if (rows) printf "%.0f\t%d\t%s\n", sum * 10000, rows, group }
  $1 "" != group { flush(); group = $1 ""; sum = rows = 0 }
  { sum += $2; rows++ }
  END { flush() }'
