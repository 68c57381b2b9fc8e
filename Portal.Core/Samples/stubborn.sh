#!/usr/bin/env bash
# Hashes in three workers, one of which leaves the job's process group. A kill finds them all.
# shellcheck disable=SC2016 # The workers expand it.
work='for round in {1..300}; do echo "worker $0, round $round: $(head -c 5M /dev/urandom | sha256sum | cut -c1-16)"; sleep 1; done'

echo "Three workers run for five minutes. Press Kill to stop them sooner."
bash -c "$work" 1 &
bash -c "$work" 2 &
setsid bash -c "$work" 3 &
wait
