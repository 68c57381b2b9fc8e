id: word-count
name: Word count
version: 1.0
category: Examples
description: >
  Counts how often each word occurs, with a Hadoop streaming step.
  On a cluster without Hadoop it runs in the local mode.
submitButton: Count the words

workflow:
  inputs:
    - id: texts
      description: Text files
      type: hdfs-folder
      sample: data
      encoding: utf-8
      details: A word is whatever stands between spaces.

  outputs:
    - id: counts
      description: Each word with its count
      type: hdfs-folder
      zip: false
      removeHeader: false

  steps:
    - name: Count the words
      mapper: bash map.sh
      reducer: bash reduce.sh
      params: -input $texts -output $counts -file map.sh -file reduce.sh
