class: GalaxyWorkflow
label: "mscombo: spike and benchmark"
doc: Finds the best workflow for a lab's own data, from six or more replicate runs.
license: MIT
creator:
  - class: Organization
    name: mscombo
inputs:
  runs:
    type: collection
    collection_type: list
    doc: One raw file for each replicate.
  design:
    type: data
    doc: A table of the runs and their groups, in the order of injection.
outputs:
  ranking:
    outputSource: benchmark/table
  report:
    outputSource: benchmark/report
  best_workflow:
    outputSource: benchmark/best
steps:
  spike:
    doc: Adds known differences to the runs.
    tool_id: mscombo_spike
    tool_version: 0.1.0+galaxy0
    in:
      runs: runs
      design: design
  benchmark:
    doc: Ranks some quick detectors and aligners. Select more for a full comparison.
    tool_id: mscombo_benchmark
    tool_version: 0.1.0+galaxy0
    in:
      runs: spike/spiked_runs
      design: spike/spiked_design
      spikes: spike/spikes
    state:
      detectors: [native, superhirn]
      aligners: [native, warp2d]
