#!/usr/bin/env bash
# Prints the revenue of one region's orders, from the table that the saved job's parameter `orders` names.
# The tag "portal:program" gives it Portal's table reader, which fails on what it could misread.
set -euo pipefail
region=${region:?} min_units=${min_units:?} orders=${orders:?}

"$PORTAL_PROGRAM" table --number units --number price -- "$orders" region units price >orders.tsv
LC_ALL=C awk -F '\t' -v region="$region" -v least="$min_units" '
  NR == 1 || tolower($1) != region { next }
  $2 == "" || $3 == "" { print "An order has no units or no price: " $0 > "/dev/stderr"; failed = 1; exit 1 }
  $2 + 0 >= least + 0 { count++; revenue += $2 * $3 }
  END { if (!failed) printf "%d orders in the %s brought %.2f\n", count, region, revenue }' orders.tsv
