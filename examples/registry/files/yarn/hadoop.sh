# shellcheck shell=bash
export HADOOP_HOME=/opt/hadoop
export PATH="$HADOOP_HOME/bin:$PATH"

# A Cascading flow is planned and driven in this JVM. A quarter of the job's memory is left for what is not heap.
export HADOOP_CLIENT_OPTS="-Xmx$((GENIE_JOB_MEMORY * 3 / 4))m"
