id: csv-analysis
name: CSV analysis
version: 1.0
category: Examples
description: >
  Adds up a column of your tables for each group, and draws the totals in a report.
  It needs nothing but <code>bash</code>, <code>awk</code> and the core utilities.
submitButton: Analyse

workflow:
  inputs:
    - id: tables
      description: Tables
      type: local-folder
      accept: .csv, .tsv, .txt
      sample: data
      details: CSV files as your spreadsheet saves them, with the names of the columns on top.
    - id: group
      description: Column to group by
      type: text
      value: region
    - id: amount
      description: Column to add up
      type: text
      value: revenue
    - id: order
      description: Order of the groups
      type: radio
      value: total
      values:
        total: Largest total first
        name: By name
    - id: plot
      description: Write a report with a plot
      type: checkbox
      value: true

  outputs:
    - id: totals
      description: Totals by group
      type: local-file
    - id: report
      description: Report
      type: local-file
    - id: pairs
      description: The two columns of each table
      type: local-folder
      download: false

  steps:
#foreach ($table in $tables.getFiles())
    - name: Read $table.name
      cmd: bash read.sh $table $group $amount $pairs/${foreach.count}.tsv
#end

    - name: Summarise
      job: totals/cloudgene.yaml
      jobInputs:
        pairs: $pairs
        order: $order
      jobOutputs:
        table: ${totals}.csv

#if ($plot == "true")
    - name: Write the report
      cmd: bash report.sh ${totals}.csv $group $amount ${report}.html
#end
