#!/usr/bin/env bash
# Kills the YARN applications that this job started. Ending their client does not stop them.
set -o errexit -o pipefail

# An empty tag would list everybody's applications.
listing=$(yarn application -list -appTags "${YARN_TAG:?}")
while read -r application _; do
  if [[ $application == application_* ]]; then yarn application -kill "$application" </dev/null; fi
done <<<"$listing"
