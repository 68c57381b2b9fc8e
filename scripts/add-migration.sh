#!/usr/bin/env bash
# Writes a migration for the changes made to the model. Usage: scripts/add-migration.sh NAME
set -euo pipefail
cd "$(dirname "$0")/.."
name=${1:?Name the migration, such as AddJobPriority.}

# The design-time package is large, so only this build references it.
export WithMigrationTools=true
dotnet tool restore >/dev/null
dotnet build Portal.Core --verbosity quiet
dotnet ef migrations add "$name" --no-build --project Portal.Core --context SqlitePortalDb --output-dir Persistence/Migrations/Sqlite
