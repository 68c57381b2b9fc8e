# The main manifest includes this one with its "job" step.
name: Totals by group
version: 1.0

workflow:
  inputs:
    - id: pairs
      description: Files of groups and amounts
      type: local-folder
    - id: order
      description: Order of the groups
      type: list
      value: name
      values: {name: By name, total: Largest total first}

  outputs:
    - id: table
      description: Totals by group
      type: local-file
    - id: sums
      type: local-file
      download: false

  steps:
    - name: Add up each group
      cmd: cat $pairs/*.tsv | LC_ALL=C sort | bash add.sh > $sums
      bash: true

#if ($order == "total")
    - name: Rank the groups
      cmd: sort -k1,1nr -o $sums $sums
#end

    - name: Write the table
      cmd: bash table.sh $sums $table
