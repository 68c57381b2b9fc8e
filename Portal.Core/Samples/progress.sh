#!/usr/bin/env bash
# Counts primes for 20 seconds, in ten rounds, with a coloured progress bar.
green=$'\e[32m' cyan=$'\e[36m' bold=$'\e[1m' plain=$'\e[0m'
full='####################' empty='....................'
total=0

echo "${bold}Counting primes on ${GENIE_CLUSTER_NAME} as job ${GENIE_JOB_ID}${plain}"
for round in {1..10}; do
  found=0
  for step in {1..10}; do
    first=$(((round - 1) * 10000 + (step - 1) * 1000 + 1))
    found=$((found + $(seq "$first" $((first + 999)) | factor | awk 'NF == 2 { n++ } END { print n + 0 }')))
    printf '\rRound %2d  %s%s%s%s %3d%%' "$round" "$cyan" "${full:0:step*2}" "$plain" "${empty:step*2}" $((step * 10))
    sleep 0.2
  done
  total=$((total + found))
  printf '\rRound %2d  %s%s%s 100%%  %d primes up to %d\n' "$round" "$green" "$full" "$plain" "$total" $((round * 10000))
done
echo "${green}${bold}Done:${plain} there are $total primes below 100,000."
