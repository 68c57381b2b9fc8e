#!/usr/bin/env bash
# Builds Portal, runs every check and every test, and ends with "N passed, N failed".
# As root it installs what the tests need, and a skipped test counts as failed.
# For anyone else it changes nothing outside the checkout.
# With --quick it installs nothing, and leaves out the tests that need a browser, root or another program's server.
set -euo pipefail
cd "$(dirname "$0")/.."

case "$*" in
  '') quick=false ;;
  --quick) quick=true ;;
  *) echo "Usage: scripts/test.sh [--quick]" >&2; exit 2 ;;
esac

# Each is a Debian package, and a command that succeeds when it is there.
declare -A needs=(
  [chromium-headless-shell]='command -v chromium-headless-shell'
  [curl]='command -v curl'
  [shellcheck]='command -v shellcheck'
  [acl]='command -v setfacl'
  [sudo]='command -v sudo'
  [postgresql]='compgen -G "/usr/lib/postgresql/*/bin/pg_ctl"'
  [mariadb-server-core]='test -x /usr/sbin/mariadbd'
  [mariadb-client-core]='command -v mariadb'
  [simplesamlphp]='test -d /usr/share/simplesamlphp'
  [php-cgi]='command -v php-cgi'
  [php-xml]='php -m | grep -qx dom'
  [php-mbstring]='php -m | grep -qx mbstring'
  [munge]='test -x /usr/sbin/munged'
  [slurmctld]='test -x /usr/sbin/slurmctld'
  [slurmd]='test -x /usr/sbin/slurmd'
  [slurm-client]='command -v sbatch'
  [nginx-light]='test -x /usr/sbin/nginx'
  [pandoc]='command -v pandoc'
  [r-cran-rmarkdown]='Rscript -e "library(rmarkdown)"'
)

# Every .NET process here is short-lived and spends most of its time compiling, which these two make slower.
export DOTNET_EnableWriteXorExecute=0 DOTNET_TieredPGO=0

results=artifacts/test-results
failed=0

step() { printf '\n== %s\n' "$*"; }

# A failed check does not stop the run, so one run shows all that is wrong.
check() {
  step "$1"
  "${@:2}" || { echo "FAILED: $1"; failed=$((failed + 1)); }
}

# Debian starts a service as it installs it, on every address, unless this hook refuses.
# The tests start their own, on loopback.
install_without_starting() (
  local hook=/usr/sbin/policy-rc.d
  if [[ ! -e $hook ]]; then
    trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    printf '#!/bin/sh\nexit 101\n' >"$hook"
    chmod +x "$hook"
  fi
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
)

install_packages() {
  local missing=() package
  for package in "${!needs[@]}"; do
    bash -c "${needs[$package]}" &>/dev/null || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID == 0)); then
    step "Installing ${missing[*]}"
    apt-get update -qq
    install_without_starting "${missing[@]}"
  else
    step "Not installed: ${missing[*]}. What needs them is skipped."
  fi
}

lint_shell() {
  command -v shellcheck >/dev/null || { echo "Skipped: shellcheck is not installed."; return 0; }
  find . \( -name node_modules -o -name bin -o -name obj -o -name artifacts \) -prune -o \
    \( -name '*.sh' -o -path ./.ci/run \) -print0 | xargs -0 shellcheck
}

lint() {
  local failed=0
  check "C# format" dotnet csharpier check .
  check "TypeScript types, lint and format" npm --prefix wwwroot-assets run --silent check
  check "TypeScript API types" npm --prefix wwwroot-assets run --silent api-types:check
  check "TypeScript unit tests" npm --prefix wwwroot-assets run --silent test
  check "Shell scripts" lint_shell
  return "$failed"
}

# Tests spend part of their time waiting, so one more runs at once than there are cores.
# Their servers live for seconds, and save a quarter of their processor time by optimising only the hottest methods.
run_tests() {
  DOTNET_TC_CallCountThreshold=1000 dotnet test "$@" --no-build --disable-build-servers -maxCpuCount:1 --logger "trx;LogFilePrefix=${PORTAL_TEST_DATABASE:-Sqlite}" --results-directory "$results" \
    --blame-hang-timeout 6m --blame-hang-dump-type none -- "xUnit.MaxParallelThreads=$(($(nproc) + 1))" || status=$?
}

run_quick_tests() {
  step "The tests that need no browser and no outside service"
  PORTAL_TEST_QUICK=1 run_tests Portal.Tests
}

run_all_tests() {
  step "Tests, but for those of scripts/engines.sh"
  PORTAL_TEST_INSTALLED=1 run_tests --filter 'Needs!=Engines'

  local folders=(Alerts Audit Auth Dashboard Differences FollowUps Housekeeping Impact Jobs Persistence Registry
    SavedJobs Scheduling Secrets Sequencing Storage Teams Usage)
  # The other tests of these folders are about processes and files, which no database changes.
  local classes=(ArchivingTests JobStatisticsTests KillingAJobTests NotificationTests RunningAJobTests WorkflowJobTests)
  local filter database
  filter="$(printf 'FullyQualifiedName~Portal.Tests.%s.|' "${folders[@]}")$(printf 'FullyQualifiedName~.%s.|' "${classes[@]}")"
  filter="(${filter%|})&FullyQualifiedName!~Slurm&Database!=Sqlite&Database!=Own"
  # It is slow, and scripts/faults.sh runs it on each database.
  filter+='&FullyQualifiedName!~RightsMatrixTests'

  # Side by side, since each waits for its database much of the time.
  local -A runs
  for database in Postgres MySql; do
    { status=0; PORTAL_TEST_DATABASE=$database run_tests Portal.Tests --filter "$filter"; exit "$status"; } &>"$results/$database.log" &
    runs[$database]=$!
  done
  for database in Postgres MySql; do
    step "The storage and job tests again, on $database"
    wait "${runs[$database]}" || status=$?
    cat "$results/$database.log"
  done
}

# The sum of one counter over the test runner's reports.
count() {
  grep -ho "<Counters [^>]*" "$results"/*.trx | grep -o " $1=\"[0-9]*" | cut -d'"' -f2 |
    awk '{ sum += $1 } END { print sum + 0 }'
}

$quick || install_packages

step "Building, with the .NET analyzers"
dotnet tool restore >/dev/null
dotnet build --disable-build-servers --verbosity quiet || { echo "0 passed, 1 failed"; exit 1; }

rm -rf "$results"
mkdir -p "$results"

# The linters get the processor while the tests wait for something.
{ renice -n 19 -p "$BASHPID" >/dev/null; lint; } &>"$results/lint.log" &
linting=$!

status=0
if $quick; then run_quick_tests; else run_all_tests; fi

wait "$linting" || failed=$((failed + $?))
cat "$results/lint.log"

passed=$(count passed || true)
skipped=$(($(count total || true) - $(count executed || true)))
tests_failed=$(count failed || true)
# A test run that crashes reports no failed test.
((status == 0 || tests_failed > 0)) || tests_failed=1
failed=$((failed + tests_failed))

echo
if ((skipped > 0 && EUID == 0)) && ! $quick; then
  echo "As root nothing may be skipped, so $skipped skipped count as failed."
  echo "$passed passed, $((failed += skipped)) failed"
elif ((skipped > 0)); then
  echo "$passed passed, $failed failed, $skipped skipped"
else
  echo "$passed passed, $failed failed"
fi
((failed == 0))
