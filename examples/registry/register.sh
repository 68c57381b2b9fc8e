#!/usr/bin/env bash
# Registers the definitions beside this script. Running it again updates them.
# Usage: PORTAL_TOKEN=... register.sh [URL]
set -o errexit -o nounset -o pipefail

api="${1:-http://localhost:8080}"
api="${api%/}/api/v3"
token="${PORTAL_TOKEN:?Set PORTAL_TOKEN to the token of an admin.}"
here=$(cd "$(dirname "$0")" && pwd)

# The token goes through a pipe, since other users can read a command line.
send() {
  curl --silent --show-error --request "$1" --header @<(printf 'Authorization: Bearer %s' "$token") \
    --header 'Content-Type: application/json' "${@:3}" "$api/$2"
}

write() {
  send "$1" "$2" --fail-with-body --data-binary "$3"
}

for file in "$here"/{applications,commands,clusters}/*.json; do
  kind=$(basename "$(dirname "$file")")
  id=$(basename "$file" .json)

  # The definitions name their files under /etc/portal/registry. They are pointed at where this folder really is.
  definition=$(<"$file")
  definition=${definition//file:\/\/\/etc\/portal\/registry/"$here"}
  if [[ $(send GET "$kind/$id" --output /dev/null --write-out '%{http_code}') == 200 ]]; then
    write PUT "$kind/$id" "$definition"
  else
    write POST "$kind" "$definition"
  fi
  echo "Registered $kind/$id"
done

write PUT commands/spark-submit/applications '["hadoop", "spark"]'
write PUT commands/cascading/applications '["hadoop"]'
write PUT commands/trino/applications '["trino-cli"]'
write PUT clusters/yarn/commands '["spark-submit", "cascading"]'
write PUT clusters/trino/commands '["trino"]'
