site_name: mscombo
site_description: Find the label-free LC-MS workflow that finds the real differences in your data
site_dir: out/site
use_directory_urls: false  # So that the pages can be read from a folder, without a server.

theme:
  name: material
  font: false  # The site fetches nothing from another host.
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

nav:
  - Start here:
      - Overview: index.md
      - Concepts: concepts.md
      - Tutorial: tutorial.md
      - The design table: design.md
  - Choosing a workflow:
      - Recommending and benchmarking: choosing.md
      - How workflows are ranked: ranking.md
      - Spikes and simulation: spikes.md
      - Whole programs: pipelines.md
  - Methods:
      - Feature detection: detection.md
      - Alignment: alignment.md
      - Steps after alignment: steps.md
      - Quality control: quality.md
      - Statistics: statistics.md
  - Files:
      - Raw files and results: files.md
      - Other programs' files: other-programs.md
      - Conversion rules: conversion-rules.md
  - Other ways to run it:
      - Python: python.md
      - Galaxy: galaxy.md
  - Reference:
      - Modules: modules.md
      - Python reference: api.md
      - Measured figures: performance.md
      - Changes: changelog.md
  - Extending it:
      - Plugins: plugins.md
      - Architecture: architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

hooks: [scripts/site_changelog.py]

plugins:
  - search:
      separator: '[\s\-.,()]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [framework]
          options:
            extensions: [scripts/site_decorators.py]
            docstring_section_style: list
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_symbol_type_heading: true
