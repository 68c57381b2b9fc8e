<?xml version="1.0"?>
<configuration>
  <property>
    <name>mapreduce.framework.name</name>
    <value>yarn</value>
  </property>
  <!-- Keep this when you bring your own file: a kill finds the job's applications by it. -->
  <property>
    <name>mapreduce.job.tags</name>
    <value>${env.YARN_TAG}</value>
  </property>
</configuration>
