#!/usr/bin/env bash
# The batch script of every job on Slurm. The server reads the two files that it writes.
# Usage: slurm-job.sh CLAIM_FILE EXIT_FILE RUN_SCRIPT
claim=$1 record=$2

# With noclobber only one writer can create the claim. If the server has voided it, a later submission runs the job.
set -o noclobber
echo "$SLURM_JOB_ID" >"$claim" || exit

stopped=''
trap 'stopped=yes' TERM
bash "$3"
code=$?

# When Slurm stopped the job, the code says nothing, and Slurm knows the reason.
[[ -n $stopped ]] || { echo "$code" >|"$record.new" && mv -f "$record.new" "$record"; }
exit "$code"
