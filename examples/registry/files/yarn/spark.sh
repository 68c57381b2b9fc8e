# shellcheck shell=bash
export SPARK_HOME=/opt/spark
export PATH="$SPARK_HOME/bin:$PATH"

# The driver's heap follows the job's memory, unless --driver-memory or spark.driver.memory sets it. A quarter is left for what is not heap.
export SPARK_DRIVER_MEMORY="$((GENIE_JOB_MEMORY * 3 / 4))m"
