#!/usr/bin/env bash
# The long form of the fault tests: 100 kills of the server under 2,000 jobs, and outages of 30 seconds.
# One of those outages is a full disk, under 250 waiting jobs.
# Usage, as root and after scripts/test.sh has installed the services: scripts/faults.sh [SEED]
set -euo pipefail
cd "$(dirname "$0")/.."

export PORTAL_FAULT_SEED=${1:-$RANDOM} PORTAL_FAULT_KILLS=100 PORTAL_FAULT_JOBS=2000 PORTAL_FAULT_OUTAGE_SECONDS=30
# Clean-up under readers, for this many folders.
export PORTAL_FAULT_CLEANUPS=30
# A restore drill beside a live server that has this many archives.
export PORTAL_FAULT_DRILL_JOBS=200
# The long tests of two nodes on PostgreSQL, as well as on MariaDB.
export PORTAL_FAULT_EVERY_DATABASE=1
# Most of the time goes to 700 starts of the server, so it runs as installed, compiled ahead.
export PORTAL_TEST_INSTALLED=1 DOTNET_EnableWriteXorExecute=0
echo "Seed $PORTAL_FAULT_SEED"
dotnet test --disable-build-servers -maxCpuCount:1 --logger 'console;verbosity=normal' --filter 'FullyQualifiedName~Portal.E2E.Faults|FullyQualifiedName~Portal.E2E.Nodes|FullyQualifiedName~SharingOnTwoNodes|FullyQualifiedName~both_nodes|FullyQualifiedName~While_the_controller_is_down'

for database in Postgres MySql; do
  PORTAL_TEST_DATABASE=$database dotnet test Portal.Tests --no-build --disable-build-servers --filter RightsMatrixTests
done
