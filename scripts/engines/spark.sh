# shellcheck shell=bash disable=SC2154 # A part of engines.sh, which sets $cache and $run.

start_spark() {
  local port ui home
  port=$(free_port) ui=$(free_port)
  home=$(echo "$cache"/spark/lib/python3.??/site-packages/pyspark)

  # Spark would listen on every address. The examples' setup file is replaced by this one.
  mkdir "$run/spark-conf"
  cat >"$run/spark-conf/spark-defaults.conf" <<END
spark.driver.host 127.0.0.1
spark.ui.enabled false
spark.executor.memory 600m
spark.sql.shuffle.partitions 2
END
  cat >"$run/spark.sh" <<END
export JAVA_HOME=$cache/spark/lib/jvm SPARK_HOME=$home SPARK_CONF_DIR=$run/spark-conf SPARK_LOCAL_IP=127.0.0.1
export PYSPARK_PYTHON=$cache/spark/bin/python PATH=$home/bin:\$PATH
END
  cat >"$run/standalone.sh" <<END
export SPARK_MASTER=spark://127.0.0.1:$port SPARK_MASTER_UI=http://127.0.0.1:$ui
END
  export PORTAL_SPARK_UI=http://127.0.0.1:$ui

  local class=(bash -c "source $run/spark.sh && exec spark-class \"\$@\"" spark-class)
  start spark-master "${class[@]}" -Dspark.master.rest.enabled=false org.apache.spark.deploy.master.Master \
    --host 127.0.0.1 --port "$port" --webui-port "$ui"
  wait_for_line spark-master 'elected leader'
  start spark-worker "${class[@]}" org.apache.spark.deploy.worker.Worker "spark://127.0.0.1:$port" \
    --host 127.0.0.1 --webui-port "$(free_port)" --cores 2 --memory 2g --work-dir "$run/spark-work"
}
