#!/usr/bin/env bash
# The batch script of every job on Slurm. The server reads the two files that it writes.
# Usage: slurm-job.sh CLAIM_FILE EXIT_FILE MARKER_VARIABLE=VALUE GRACE_SECONDS RUN_SCRIPT
claim=$1 record=$2 marker=$3 grace=$4 run=$5
folder=GENIE_JOB_DIR=${run%/*}

# With noclobber only one writer can create the claim. If the server has voided it, a later submission runs the job.
set -o noclobber

# On a full disk the job waits here, until the claim can be both created and written.
until true >"$claim"; do
  [[ ! -e $claim && -w ${claim%/*} ]] || exit
  sleep 1
done
until echo "$SLURM_JOB_ID" >>"$claim"; do
  sleep 1
  [[ -f $claim ]] || exit
done

# Slurm without cgroups loses sight of a process whose parent has died. So the job's are also found by group and by marker.
# The folder must match too, since a copy of the server's data folder has the same markers.
marked() {
  grep -lszxF -- "$marker" /proc/[0-9]*/environ | xargs -r grep -lszxF -- "$folder" | cut -d/ -f3
}

# Succeeds if there was any to signal.
signal() {
  local found
  mapfile -t found < <(marked)
  kill -s "$1" -- "-$job" "${found[@]}" 2>/dev/null
}

stopped=''
trap 'stopped=yes' TERM
set -m
env "$marker" "$folder" bash "$run" &
job=$!
set +m
[[ -n $stopped ]] || wait "$job"

if signal TERM; then
  for ((tenths = 0; tenths < grace * 10; tenths++)); do
    signal 0 || break
    sleep 0.1
  done
  # The filter for secrets ends by itself once the others have, after it has written their last bytes.
  for ((tries = 0; tries < 20; tries++)); do
    grep -qszxF mask-output "/proc/$job/cmdline" || break
    for process in $(marked); do
      ((process == job)) || kill -s KILL "$process" 2>/dev/null
    done
    sleep 0.1
  done

  # Bounded, since a process that has ended stays in its group until somebody reaps it.
  for ((tries = 0; tries < 20; tries++)); do
    signal KILL || break
    sleep 0.1
  done
fi
wait "$job"
code=$?

# When Slurm stopped the job, the code says nothing, and Slurm knows the reason.
[[ -n $stopped ]] || { echo "$code" >|"$record.new" && mv -f "$record.new" "$record"; }
exit "$code"
