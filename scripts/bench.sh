#!/usr/bin/env bash
# Builds for release and runs the benchmarks, each beside its baseline. Exits 1 if one misses its goal.
# Usage: scripts/bench.sh [NAME_OR_PREFIX...]
# Needs what scripts/test.sh installs, root for the Slurm baseline, 10 GB in the temporary folder, and an otherwise idle machine.
set -euo pipefail
cd "$(dirname "$0")/.."

dotnet build Portal.Bench --configuration Release --nologo --verbosity quiet
echo "$(nproc) cores,$(grep -m1 'model name' /proc/cpuinfo | cut -d: -f2), $(uname -sr), load $(cut -d' ' -f1 /proc/loadavg)"
exec Portal.Bench/bin/Release/net10.0/Portal.Bench "$@"
