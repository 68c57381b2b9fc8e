#!/usr/bin/env bash
# The words arrive sorted, so equal ones are neighbours. Prints each with its count.
set -o pipefail
export LC_ALL=C
cut -f 1 | uniq -c | sed -E 's/^ *([0-9]+) (.*)$/\2\t\1/'
