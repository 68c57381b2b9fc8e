#!/usr/bin/env bash
# Writes a migration for each database, for the changes made to the model. Usage: scripts/add-migration.sh NAME
set -euo pipefail
cd "$(dirname "$0")/.."
name=${1:?Name the migration, such as AddJobPriority.}

# The design-time package is large, so only this build references it.
export WithMigrationTools=true
dotnet tool restore >/dev/null
dotnet build Portal.Core --verbosity quiet
for provider in Sqlite Postgres MySql; do
  dotnet ef migrations add "$name" --no-build --project Portal.Core --context "${provider}PortalDb" --output-dir "Persistence/Migrations/$provider"
done

# The tool makes a migration public, and every public type is promised to stay.
git ls-files --others --exclude-standard -z Portal.Core/Persistence/Migrations |
  xargs -0 sed -i 's/public partial class/internal sealed partial class/'
