#!/usr/bin/env bash
# Usage: read.sh TABLE GROUP_COLUMN AMOUNT_COLUMN OUTPUT
# Writes "group<TAB>amount in ten-thousandths" for each row, since bash calculates in whole numbers.
set -euo pipefail
table=$1 group=$2 amount=$3 output=$4

fail() { echo "::error::$1"; exit 1; }

# Splits a line into the array "cells". A quoted cell may hold commas, and "" for a quote.
split() {
  local rest="${1%$'\r'}," quoted='^"(([^"]|"")*)",' plain='^([^,]*),'
  cells=()
  while [[ $rest =~ $quoted || $rest =~ $plain ]]; do
    cells+=("${BASH_REMATCH[1]//\"\"/\"}")
    rest=${rest#"${BASH_REMATCH[0]}"}
  done
}

# Sets "found" to the place of the column with this name.
find_column() {
  for found in "${!cells[@]}"; do
    [[ ${cells[found]} != "$1" ]] || return 0
  done
  fail "${table##*/} has no column named \"$1\". Its first line is: ${header:0:200}"
}

exec <"$table" 3>"$output"
IFS= read -r header || [[ -n $header ]] || fail "${table##*/} is empty."
split "${header#$'\xef\xbb\xbf'}"
find_column "$group" && group_at=$found
find_column "$amount" && amount_at=$found

number='^ *([+-]?)([0-9]{0,12})(\.([0-9]*))? *$'
rows=0 skipped=0
while IFS= read -r line || [[ -n $line ]]; do
  [[ -n ${line//[$'\r',]/} ]] || continue
  split "$line"
  name=${cells[group_at]:-(blank)} value=${cells[amount_at]:-}
  if [[ $value == *[0-9]* && $value =~ $number ]]; then
    fraction=${BASH_REMATCH[4]}0000
    printf '%s\t%d\n' "${name//$'\t'/ }" "${BASH_REMATCH[1]}$((10#${BASH_REMATCH[2]}${fraction:0:4}))" >&3
    rows=$((rows + 1))
  else
    skipped=$((skipped + 1))
  fi
done

((rows > 0)) || fail "${table##*/} has no number in the column \"$amount\"."
echo "::message::Rows read: $rows"
echo "::inc-counter name=Rows in all::$rows"
((skipped == 0)) || echo "::warning::Rows left out, with no number in \"$amount\": $skipped"
