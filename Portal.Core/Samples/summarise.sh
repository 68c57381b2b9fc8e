#!/usr/bin/env bash
# Writes summary.csv: the count, minimum, mean and maximum of each numeric column of a plain comma-separated file.
set -euo pipefail
input=${1:?Name the CSV file to summarise.}

echo "Reading $input"
awk -F, '
  { sub(/\r$/, "") }
  NR == 1 { columns = split($0, name); next }
  {
    for (i = 1; i <= columns; i++) {
      if ($i !~ /^-?[0-9]+(\.[0-9]+)?$/) continue
      if (!count[i] || $i + 0 < low[i]) low[i] = $i + 0
      if (!count[i] || $i + 0 > high[i]) high[i] = $i + 0
      count[i]++
      sum[i] += $i
    }
  }
  END {
    print "column,count,min,mean,max"
    for (i = 1; i <= columns; i++)
      if (count[i]) printf "%s,%d,%g,%.2f,%g\n", name[i], count[i], low[i], sum[i] / count[i], high[i]
  }' "$input" | tee summary.csv
echo "Wrote summary.csv"
