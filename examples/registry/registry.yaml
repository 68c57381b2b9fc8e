# Spark on YARN or on Portal's machine, Cascading on YARN, and Trino. Register them with: portal apply registry.yaml
applications:
  - id: hadoop
    name: Hadoop
    version: "3"
    user: admin
    status: ACTIVE
    description: Hadoop's client, as installed on Portal's machine.
    type: hadoop
    setupFile: ./files/yarn/hadoop.sh

  - id: spark
    name: Spark
    version: "3"
    user: admin
    status: ACTIVE
    description: Spark, as installed on Portal's machine.
    type: spark
    setupFile: ./files/yarn/spark.sh

  - id: trino-cli
    name: Trino CLI
    version: "1"
    user: admin
    status: ACTIVE
    description: Trino's client, as installed on Portal's machine.
    type: trino
    setupFile: ./files/trino/client.sh

commands:
  - id: spark-submit
    name: Spark Submit
    version: "3"
    user: admin
    status: ACTIVE
    description: "Submits a Spark application to YARN. Arguments: --class MAIN app.jar, or script.py."
    tags: [type:sparksubmit]
    executable: spark-submit --master yarn --name "$GENIE_JOB_NAME" --conf "spark.yarn.tags=$YARN_TAG"
    memory: 2048
    applications: [hadoop, spark]
    configs: [./files/yarn/kill-tagged.sh]
    metadata: &cancel-on-yarn
      portal:
        cancel: bash "$GENIE_COMMAND_DIR/config/kill-tagged.sh"

  - id: spark-local
    name: Spark Submit, local
    version: "3"
    user: admin
    status: ACTIVE
    description: "Runs a Spark application in one JVM on Portal's machine. Arguments: --class MAIN app.jar, or script.py."
    tags: [type:sparksubmit]
    executable: spark-submit --master 'local[*]' --name "$GENIE_JOB_NAME" --conf spark.ui.enabled=false --conf spark.driver.host=127.0.0.1
    memory: 2048
    applications: [spark]

  - id: cascading
    name: Cascading
    version: "1"
    user: admin
    status: ACTIVE
    description: "Runs a Cascading flow, or any Hadoop jar, on YARN. Arguments: flow.jar MAIN, then the flow's own."
    tags: [type:cascading]
    executable: yarn jar
    memory: 2048
    applications: [hadoop]
    configs: [./files/yarn/kill-tagged.sh]
    metadata: *cancel-on-yarn

  - id: trino
    name: Trino
    version: "1"
    user: admin
    status: ACTIVE
    description: "Runs SQL as the job's user, and writes CSV to stdout. Arguments: --file query.sql, or --execute 'SQL'."
    tags: [type:trino]
    executable: trino --server "$TRINO_SERVER" --user "$GENIE_USER" --source portal --client-info "$GENIE_JOB_ID" --output-format CSV_HEADER
    memory: 512
    applications: [trino-cli]

clusters:
  - id: yarn
    name: YARN
    version: "3"
    user: admin
    status: UP
    description: A Hadoop cluster. Its configs become each job's HADOOP_CONF_DIR.
    tags: [type:yarn]
    commands: [spark-submit, cascading]
    setupFile: ./files/yarn/cluster.sh
    configs:
      - ./files/yarn/core-site.xml
      - ./files/yarn/mapred-site.xml
      - ./files/yarn/yarn-site.xml

  - id: spark-local
    name: Local Spark
    version: "3"
    user: admin
    status: UP
    description: Portal's own machine, for trying Spark without Hadoop.
    tags: [type:spark-local]
    commands: [spark-local]

  - id: trino
    name: Trino
    version: "1"
    user: admin
    status: UP
    description: A Trino coordinator, reached by its command-line client.
    tags: [type:trino]
    commands: [trino]
    setupFile: ./files/trino/cluster.sh
