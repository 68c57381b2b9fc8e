#!/usr/bin/env bash
# Usage: read.sh TABLE GROUP_COLUMN AMOUNT_COLUMN OUTPUT
# Writes "group<TAB>amount" for each row that has an amount.
set -euo pipefail
table=$1 group=$2 amount=$3 output=$4

# Portal's reader knows the encodings, separators and ways to write a number, and fails on what it could misread.
"$PORTAL_PROGRAM" table "--number=$amount" -- "$table" "$group" "$amount" >"$output.all"

awk -F '\t' 'NR > 1 && $2 != "" { print ($1 == "" ? "(blank)" : $1) "\t" $2 }' "$output.all" >"$output"
rows=$(wc -l <"$output")
empty=$(($(wc -l <"$output.all") - 1 - rows))

((rows > 0)) || { echo "${table##*/} has no number in the column \"$amount\"."; exit 1; }
echo "::message::Rows read: $rows"
echo "::inc-counter name=Rows in all::$rows"
((empty == 0)) || echo "::warning::Rows with nothing in \"$amount\" to add: $empty"
