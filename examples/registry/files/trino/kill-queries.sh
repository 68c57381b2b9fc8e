#!/usr/bin/env bash
# Usage: kill-queries.sh CLIENT...
# Kills the queries that this job started. Trino would run them for five more minutes after their client has ended.
set -o errexit -o pipefail
client=("$@" --server "${TRINO_SERVER:?}" --user "$GENIE_USER" --source portal-cancel --execute)

list_running() {
  "${client[@]}" "SELECT query_id FROM system.runtime.queries WHERE source = '${TRINO_SOURCE:?}' AND state NOT IN ('FINISHED', 'FAILED')" |
    sed -nE 's/^"?([0-9]{8}_[0-9a-z_]+)"?\r?$/\1/p'
}

running=$(list_running)
for query in $running; do
  # This fails for a query that has just ended, so the second look decides.
  "${client[@]}" "CALL system.runtime.kill_query(query_id => '$query', message => 'Its job was stopped in Portal.')" || true
done
[[ -n $running ]] || exit 0
left=$(list_running)
[[ -z $left ]]
