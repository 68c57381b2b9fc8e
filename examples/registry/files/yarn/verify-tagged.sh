#!/usr/bin/env bash
# Fails unless each YARN application that this job started has succeeded. A launcher may exit with 0 all the same.
set -o errexit -o pipefail

# The table's seventh column is the final state.
yarn application -list -appStates ALL -appTags "${YARN_TAG:?}" |
  awk -F '\t' '$1 ~ /^ *application_/ && $7 !~ /SUCCEEDED/ { print "Not succeeded:", $1, $7; failed = 1 } END { exit failed }'
