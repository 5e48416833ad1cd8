- doc: The runs keep their names, and the spiked ions are found.
  job:
    runs:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: "Bob's run 1; x.mzML"
          path: ../test-data/run1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: "low_2.mzML"
          path: ../test-data/run2.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: "low_3.mzML"
          path: ../test-data/run3.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: "high_1.mzML"
          path: ../test-data/run4.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: "high_2.mzML"
          path: ../test-data/run5.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: "high_3.mzML"
          path: ../test-data/run6.mzML.gz
          filetype: mzml
          decompress: true
    design:
      class: File
      path: ../test-data/design.tsv
      filetype: tabular
    spikes:
      class: File
      path: ../test-data/spikes.tsv
      filetype: tabular
  outputs:
    matrix:
      asserts:
        - that: has_text
          text: "<run name=\"Bob's run 1; x\""
        - that: has_text
          text: requantify
    scores:
      asserts:
        - that: has_text_matching
          expression: 'total\t[1-9]'
