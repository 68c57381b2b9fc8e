# shellcheck shell=bash
export SPARK_HOME=/opt/spark
export PATH="$SPARK_HOME/bin:$PATH"
