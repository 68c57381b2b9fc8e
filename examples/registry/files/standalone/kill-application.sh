#!/usr/bin/env bash
# Has the master end this job's application. It would notice by itself that the driver is gone, but after a cut only much later.
set -o errexit -o pipefail

application=$(sed -nE '/(with app ID|Application Id:) app-/{s/.*(app-[0-9]+-[0-9]+).*/\1/p;q}' stderr)
[[ -z $application ]] || curl --fail --silent --show-error --data "id=$application&terminate=true" "${SPARK_MASTER_UI:?}/app/kill/"
