#!/usr/bin/env bash
# Packs Portal as a .NET tool and installs it as the command "portal", in place of any earlier one.
# Usage: scripts/install.sh [--tool-path DIR]    Without DIR it goes into ~/.dotnet/tools.
# The package stays in artifacts/package.
set -euo pipefail

case $#:${1-} in
  0:) where=(--global) ;;
  2:--tool-path) where=(--tool-path "$(realpath --canonicalize-missing -- "$2")") ;;
  *) echo "Usage: $0 [--tool-path DIR]" >&2; exit 2 ;;
esac
cd "$(dirname "$0")/.."
package=Portal.Tool
packages=$PWD/artifacts/package

# The analyzers are for whoever changes the code. Here they would cost time, and a newer SDK's could fail the build.
# The program is compiled ahead for this kind of machine, so that it starts sooner.
rm -rf "$packages"
dotnet pack Portal --output "$packages" --disable-build-servers --verbosity quiet -p:RunAnalyzers=false \
  --use-current-runtime -p:PublishReadyToRun=true -p:SelfContained=false -p:UseAppHost=false -p:CreateRidSpecificToolPackages=false

# An update would skip a version that is installed, though this build of it may be newer.
if dotnet tool list "$package" "${where[@]}" &>/dev/null; then
  dotnet tool uninstall "$package" "${where[@]}"
fi

# With this folder as the only source, no package of the same name on a feed can take its place.
dotnet tool install "$package" "${where[@]}" --source "$packages" --prerelease
