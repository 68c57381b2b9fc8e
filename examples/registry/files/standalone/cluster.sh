# shellcheck shell=bash
export SPARK_MASTER=spark://spark.example:7077
export SPARK_MASTER_UI=http://spark.example:8080
