class: GalaxyWorkflow
label: "mscombo: from raw files with blanks, QC runs and batches to differences"
doc: Makes the matrix of a study, checks it, corrects it and tests it with the batch in the model.
license: MIT
creator:
  - class: Organization
    name: mscombo
inputs:
  runs:
    type: collection
    collection_type: list
    doc: One raw file for each sample, QC run and blank.
  design:
    type: data
    doc: A table of the runs with their group, type, batch and injection order.
outputs:
  matrix:
    outputSource: run/result
  checks:
    outputSource: qc/report
  differences:
    outputSource: test/table
  report:
    outputSource: test/report
steps:
  run:
    doc: Detects and aligns the features of all runs, and fills the gaps.
    tool_id: mscombo_run
    tool_version: 0.2.0+galaxy0
    in:
      runs: runs
      design: design
    state:
      workflow:
        source: modules
        detector:
          module: native
        aligner:
          module: native
        steps:
          - step:
              module: requantify
      to: parquet
  qc:
    doc: Shows the PCA, the drift and what correction does to the CVs.
    tool_id: mscombo_qc
    tool_version: 0.2.0+galaxy0
    in:
      matrix: run/result
      design: design
  test:
    doc: Removes what the blanks have, corrects the drift, and compares the groups.
    tool_id: mscombo_test
    tool_version: 0.2.0+galaxy0
    in:
      matrix: run/result
      design: design
    state:
      steps:
        - step:
            module: blank-filter
        - step:
            module: qc-drift
      statistic:
        module: moderated-t
      adjust: batch
