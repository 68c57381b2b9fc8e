# Build it first: dotnet build examples/workflows/dotnet-step
id: checksums
name: Checksums
version: 1.0
category: Examples
description: Works out the SHA-256 of each file, in a step that is written in C#.

workflow:
  inputs:
    - id: files
      description: Files
      type: local-folder
      sample: data

  outputs:
    - id: sums
      description: Checksums
      type: local-file

  steps:
#foreach ($file in $files.getFiles())
#if ($Sizes.isEmpty($file))
    - name: Note an empty file
      cmd: echo "::warning::$file.name is empty."
#end
#end

    - name: Work out the checksums
      assembly: lib/Checksums.dll
      classname: Checksums.ChecksumStep
      extension: sha256
