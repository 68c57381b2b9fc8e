#!/usr/bin/env bash
# Usage: report.sh TOTALS GROUP_COLUMN AMOUNT_COLUMN OUTPUT
# Draws the first 20 totals as bars, in one HTML file that needs no other.
set -euo pipefail

escape() {
  local text=${1//&/\&amp;}
  text=${text//</\&lt;}
  printf '%s' "${text//\"/\&quot;}"
}

names=() counts=() totals=() sizes=() largest=1
row='^"(.*)",([0-9]+),(-?([0-9]+)\.([0-9]+))$'
while IFS= read -r line && ((${#names[@]} < 20)); do
  [[ $line =~ $row ]] || continue
  size=$((10#${BASH_REMATCH[4]}${BASH_REMATCH[5]}))
  names+=("${BASH_REMATCH[1]//\"\"/\"}") counts+=("${BASH_REMATCH[2]}") totals+=("${BASH_REMATCH[3]}") sizes+=("$size")
  ((size <= largest)) || largest=$size
done <"$1"
title="$(escape "$3") by $(escape "$2")"

exec >"$4"
cat <<HTML
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Total $title</title>
<style>
  body { max-width: 760px; margin: 24px auto; padding: 0 16px; color: #1f2733; font: 14px/1.5 system-ui, sans-serif }
  h1 { font-size: 20px }
  table { width: 100%; margin-top: 20px; border-collapse: collapse }
  th, td { padding: 6px 8px; border-bottom: 1px solid #dde2ea; text-align: right }
  tr > :first-child { text-align: left }
</style>
<main>
<h1>Total $title</h1>
<svg width="100%" height="$((${#names[@]} * 44))" role="img" aria-label="Bar chart of $title">
HTML
for i in "${!names[@]}"; do
  [[ ${totals[i]} == -* ]] && colour='#c2410c' || colour='#3b6fd4'
  echo "<text y='$((i * 44 + 14))'>$(escape "${names[i]}")</text><text x='100%' y='$((i * 44 + 14))' text-anchor='end'>${totals[i]}</text>"
  echo "<rect y='$((i * 44 + 20))' width='$((sizes[i] * 100 / largest))%' height='14' rx='3' fill='$colour'/>"
done
echo "</svg><table><tr><th>$(escape "$2")</th><th>rows</th><th>$(escape "$3")</th></tr>"
for i in "${!names[@]}"; do
  echo "<tr><td>$(escape "${names[i]}")</td><td>${counts[i]}</td><td>${totals[i]}</td></tr>"
done
echo "</table><p>Groups shown: ${#names[@]} of $(($(wc -l <"$1") - 1)).</p></main></html>"
