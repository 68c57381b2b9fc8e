# Spark on YARN, standalone or on Portal's machine, Cascading on YARN, and Trino. Register them with: portal apply registry.yaml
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
    configs: &yarn-scripts [./files/yarn/kill-tagged.sh, ./files/yarn/verify-tagged.sh]
    metadata:
      portal:
        script: &python {name: job.py, language: python}
        links: &yarn-links
          - {name: Application, pattern: 'Submitted application (application_\d+_\d+)'}
          - {name: Tracking URL, pattern: '(?:tracking URL|url to track the job): (http\S+)'}
        verify: &verify-on-yarn bash "$GENIE_COMMAND_DIR/config/verify-tagged.sh"
        cancel: &cancel-on-yarn bash "$GENIE_COMMAND_DIR/config/kill-tagged.sh"

  - id: spark-standalone
    name: Spark Submit, standalone
    version: "4"
    user: admin
    status: ACTIVE
    description: "Submits a Spark application to a standalone cluster. Paste Python, or give --class MAIN app.jar."
    tags: [type:sparksubmit]
    executable: spark-submit --master "$SPARK_MASTER" --name "$GENIE_JOB_NAME"
    memory: 2048
    applications: [spark]
    configs: [./files/standalone/kill-application.sh]
    metadata:
      portal:
        script: *python
        links: &spark-links
          - {name: Application, pattern: '(?:with app ID|Application Id:) (app-\d+-\d+)'}
          - {name: Spark UI, pattern: '(?:Web UI available at|and started at) (http\S+)'}
        cancel: &cancel-on-standalone bash "$GENIE_COMMAND_DIR/config/kill-application.sh"

  - id: spark-sql
    name: Spark SQL
    version: "4"
    user: admin
    status: ACTIVE
    description: "Runs SQL on a standalone cluster, and writes the last statement's rows as CSV."
    tags: [type:sparksql]
    executable: spark-submit --master "$SPARK_MASTER" --name "$GENIE_JOB_NAME" "$GENIE_COMMAND_DIR/config/query.py"
    memory: 2048
    applications: [spark]
    configs: [./files/standalone/query.py, ./files/standalone/kill-application.sh]
    metadata:
      portal:
        script: {name: query.sql, language: sql, sql: hive}
        result: csv
        links: *spark-links
        cancel: *cancel-on-standalone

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
    metadata:
      portal:
        script: *python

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
    configs: *yarn-scripts
    metadata:
      portal:
        links: *yarn-links
        verify: *verify-on-yarn
        cancel: *cancel-on-yarn

  - id: trino
    name: Trino
    version: "1"
    user: admin
    status: ACTIVE
    description: "Runs SQL as the job's user, and writes CSV to stdout. Arguments: --file query.sql, or --execute 'SQL'."
    tags: [type:trino]
    executable: trino --server "$TRINO_SERVER" --user "$GENIE_USER" --source "$TRINO_SOURCE" --client-info "$GENIE_JOB_ID" --output-format CSV_HEADER
    memory: 512
    applications: [trino-cli]
    configs: [./files/trino/kill-queries.sh]
    metadata:
      portal:
        script: &trino-sql {name: query.sql, args: --file query.sql, language: sql, sql: ansi}
        result: csv
        links: &trino-links
          - {name: Query, pattern: '^Query (\d{8}_\d{6}_\d{5}_\w{5})'}
          - {name: Trino UI, pattern: '(http\S+/ui/query\.html\S+)'}
        cancel: bash "$GENIE_COMMAND_DIR/config/kill-queries.sh" trino

  - id: trino-python
    name: Trino, by its Python client
    version: "1"
    user: admin
    status: ACTIVE
    description: "The same without Java. It takes a password from the secret TRINO_PASSWORD, if the job has that."
    tags: [type:trino-python]
    executable: python3 "$GENIE_COMMAND_DIR/config/query.py" --server "$TRINO_SERVER" --user "$GENIE_USER" --source "$TRINO_SOURCE"
    memory: 512
    applications: [trino-cli]
    configs: [./files/trino/query.py, ./files/trino/kill-queries.sh]
    metadata:
      portal:
        script: *trino-sql
        result: csv
        links: *trino-links
        cancel: bash "$GENIE_COMMAND_DIR/config/kill-queries.sh" python3 "$GENIE_COMMAND_DIR/config/query.py"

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

  - id: spark
    name: Spark standalone
    version: "4"
    user: admin
    status: UP
    description: A Spark master with its workers. The driver runs as the job.
    tags: [type:spark]
    commands: [spark-standalone, spark-sql]
    setupFile: ./files/standalone/cluster.sh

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
    description: A Trino coordinator.
    tags: [type:trino]
    commands: [trino, trino-python]
    setupFile: ./files/trino/cluster.sh
