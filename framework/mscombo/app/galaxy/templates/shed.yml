name: mscombo
owner: mscombo
description: Find the label-free LC-MS workflow that finds the real differences in your data
long_description: |
  mscombo crosses every feature detector with every aligner, scores each workflow against
  known spike-ins, explains the losses, and runs the winner on the real study.
categories:
  - Proteomics
  - Metabolomics
type: unrestricted
exclude:
  - workflows
  - config
auto_tool_repositories:
  name_template: "{{ '{{ tool_id }}' }}"
  description_template: "{{ '{{ tool_name }}' }}, from the mscombo suite for label-free LC-MS"
suite:
  name: suite_mscombo
  description: Benchmark and run label-free LC-MS workflows
