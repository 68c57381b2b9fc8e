#!/usr/bin/env bash
# Usage: table.sh SUMS OUTPUT
set -euo pipefail
export LC_ALL=C

{
  echo 'group,rows,total'
  while IFS=$'\t' read -r sum rows group; do
    # A spreadsheet would run a name that starts like a formula.
    [[ $group != [=+@-]* ]] || group="'$group"
    printf '"%s",%d,%.2f\n' "${group//\"/\"\"}" "$rows" "${sum}e-4"
  done <"$1"
} >"$2"
echo "::message::Groups: $(wc -l <"$1")"
