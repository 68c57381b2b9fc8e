# shellcheck shell=bash
export HADOOP_CONF_DIR="$GENIE_CLUSTER_DIR/config"

# Marks this job's YARN applications, so that a kill can find them. It is a hash, because YARN
# takes only short ASCII tags and folds their case, while a job's id may be almost anything.
YARN_TAG="portal-$(printf '%s' "$GENIE_JOB_ID" | sha256sum | cut -c 1-32)"
export YARN_TAG
