#!/usr/bin/env bash
# Writes summary.csv: the count, minimum, mean and maximum of each column of numbers in a CSV file.
# The job's tag "portal:program" gives it Portal's table reader, which fails on what it could misread.
set -euo pipefail
input=${1:?Name the CSV file to summarise.}

echo "Reading $input"
"$PORTAL_PROGRAM" table --find-numbers -- "$input" >table.tsv
LC_ALL=C awk -F '\t' '
  NR == 1 { columns = split($0, name); next }
  {
    for (i = 1; i <= columns; i++) {
      if ($i == "") continue
      if ($i !~ /^-?[0-9.]+([eE][-+]?[0-9]+)?$/ || $i ~ /\..*\./) { if (!(i in text)) text[i] = $i; continue }
      if (!count[i] || $i + 0 < low[i]) low[i] = $i + 0
      if (!count[i] || $i + 0 > high[i]) high[i] = $i + 0
      count[i]++
      sum[i] += $i
    }
  }
  END {
    print "column,count,min,mean,max"
    for (i = 1; i <= columns; i++) {
      if (i in text) { print "Not summarised: " name[i] ", which holds text such as " text[i] > "/dev/stderr"; continue }
      if (!count[i]) continue
      if (name[i] ~ /[",]/) { gsub(/"/, "\"\"", name[i]); name[i] = "\"" name[i] "\"" }
      printf "%s,%d,%.15g,%.2f,%.15g\n", name[i], count[i], low[i], sum[i] / count[i], high[i]
      found = 1
    }
    if (!found) { print "No column holds only numbers." > "/dev/stderr"; exit 1 }
  }' table.tsv | tee summary.csv
rm table.tsv
echo "Wrote summary.csv"
