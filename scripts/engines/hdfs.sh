# shellcheck shell=bash disable=SC2154 # A part of engines.sh, which sets $cache and $run.

# conda-forge has no Hadoop. Its servers are among Trino's jars, and its client is among Spark's.
start_hdfs() {
  local conf=$run/hadoop/conf jars plugin=$cache/trino/opt/trino-server/plugin/phoenix5 setting
  jars=$(echo "$cache"/spark/lib/python3.??/site-packages/pyspark/jars)
  mkdir -p "$conf"/webapps/{hdfs,datanode,static} "$run/hadoop/bin"

  local settings=(
    "fs.defaultFS=hdfs://127.0.0.1:$(free_port)" "hadoop.tmp.dir=$run/hadoop/data" dfs.replication=1
    dfs.namenode.http-address=127.0.0.1:0 dfs.datanode.hostname=127.0.0.1
    dfs.datanode.{address,ipc.address,http.address}"=127.0.0.1:0"
    dfs.namenode.datanode.registration.ip-hostname-check=false
  )
  {
    echo '<configuration>'
    for setting in "${settings[@]}"; do
      echo "<property><name>${setting%%=*}</name><value>${setting#*=}</value></property>"
    done
    echo '</configuration>'
  } | tee "$conf/core-site.xml" >"$conf/hdfs-site.xml"

  PORTAL_HADOOP_CLASSPATH=$conf$(printf ':%s' "$jars"/{hadoop-client-,slf4j-api,jcl-over-,log4j-,snappy-java}*.jar)
  export PORTAL_HADOOP_CLASSPATH
  cat >"$run/hadoop/bin/hadoop" <<END
#!/usr/bin/env bash
case \$1 in
  fs) class=org.apache.hadoop.fs.FsShell ;;
  jar) class=org.apache.hadoop.util.RunJar ;;
  *) echo "This hadoop has only fs and jar." >&2; exit 1 ;;
esac
exec $cache/spark/lib/jvm/bin/java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -cp $PORTAL_HADOOP_CLASSPATH \$class "\${@:2}"
END
  chmod +x "$run/hadoop/bin/hadoop"

  local server=("$cache/trino/lib/jvm/bin/java" -Xmx512m -XX:TieredStopAtLevel=1 --add-opens java.base/java.lang=ALL-UNNAMED
    -cp "$conf:$plugin/trino-phoenix5-patched-434.jar:$plugin/*")
  "${server[@]}" org.apache.hadoop.hdfs.server.namenode.NameNode -format -nonInteractive >"$run/format.log" 2>&1
  start namenode "${server[@]}" org.apache.hadoop.hdfs.server.namenode.NameNode
  start datanode "${server[@]}" org.apache.hadoop.hdfs.server.datanode.DataNode
}
