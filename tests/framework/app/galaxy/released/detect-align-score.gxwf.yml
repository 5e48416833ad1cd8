class: GalaxyWorkflow
label: "mscombo: detect, align, requantify and score"
doc: Makes one matrix of a spike-in study, stage by stage, and scores it.
license: MIT
creator:
  - class: Organization
    name: mscombo
inputs:
  runs:
    type: collection
    collection_type: list
    doc: One raw file for each run.
  design:
    type: data
    doc: A table of the runs and their groups.
  spikes:
    type: data
    doc: A table of the m/z and retention time of the spiked ions.
outputs:
  matrix:
    outputSource: requantify/result
  scores:
    outputSource: score/table
steps:
  detect:
    doc: Finds the features of each run, in a job of its own.
    tool_id: mscombo_detect
    tool_version: 0.1.0+galaxy0
    in:
      raw: runs
    state:
      detector:
        module: native
      to: xml
  align:
    doc: Matches the features across the runs.
    tool_id: mscombo_align
    tool_version: 0.1.0+galaxy0
    in:
      lists: detect/features
    state:
      aligner:
        module: native
      to: xml
  requantify:
    doc: Fills gaps from the raw signal.
    tool_id: mscombo_process
    tool_version: 0.1.0+galaxy0
    in:
      matrix: align/result
      runs: runs
      design: design
    state:
      steps:
        - step:
            module: requantify
      to: xml
  score:
    doc: Measures how well the spiked ions stand out.
    tool_id: mscombo_score
    tool_version: 0.1.0+galaxy0
    in:
      matrix: requantify/result
      design: design
      spikes: spikes
