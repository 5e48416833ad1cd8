- doc: Only the samples are compared, with the batch in the model.
  job:
    runs:
      class: Collection
      collection_type: list
      elements:
        - class: File
          identifier: L1_r1.mzML
          path: ../test-data/batches/L1_r1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L1_r2.mzML
          path: ../test-data/batches/L1_r2.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L1_r3.mzML
          path: ../test-data/batches/L1_r3.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L1_r4.mzML
          path: ../test-data/batches/L1_r4.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L4_r1.mzML
          path: ../test-data/batches/L4_r1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L4_r2.mzML
          path: ../test-data/batches/L4_r2.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L4_r3.mzML
          path: ../test-data/batches/L4_r3.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: L4_r4.mzML
          path: ../test-data/batches/L4_r4.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b1_1.mzML
          path: ../test-data/batches/QC_b1_1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b1_2.mzML
          path: ../test-data/batches/QC_b1_2.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b1_3.mzML
          path: ../test-data/batches/QC_b1_3.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b1_4.mzML
          path: ../test-data/batches/QC_b1_4.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b2_1.mzML
          path: ../test-data/batches/QC_b2_1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b2_2.mzML
          path: ../test-data/batches/QC_b2_2.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b2_3.mzML
          path: ../test-data/batches/QC_b2_3.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: QC_b2_4.mzML
          path: ../test-data/batches/QC_b2_4.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: blank_b1_1.mzML
          path: ../test-data/batches/blank_b1_1.mzML.gz
          filetype: mzml
          decompress: true
        - class: File
          identifier: blank_b2_1.mzML
          path: ../test-data/batches/blank_b2_1.mzML.gz
          filetype: mzml
          decompress: true
    design:
      class: File
      path: ../test-data/batches/design.tsv
      filetype: tabular
  outputs:
    checks:
      asserts:
        - that: has_text
          text: Injection order
    differences:
      asserts:
        - that: has_text_matching
          expression: '\nL1\tL4\t'
        - that: not_has_text
          text: QC
    report:
      asserts:
        - that: has_text
          text: adjusts for batch
