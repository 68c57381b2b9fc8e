id: r-report
name: R report
version: 1.0
category: Examples
description: Summarises a column of a table and draws its histogram. The cluster needs R, <code>rmarkdown</code> and pandoc.
submitButton: Write the report

workflow:
  inputs:
    - id: table
      description: Table
      type: local-file
      accept: .csv
      sample: seedlings.csv
    - id: column
      description: Column
      type: text
      value: height_cm
    - id: bins
      description: Bars in the histogram
      type: number
      value: 6

  outputs:
    - id: report
      description: Report
      type: local-file

  steps:
    - name: Render the report
      rmd: report.Rmd
      output: ${report}.html
      params: $table $column $bins
      include: true
