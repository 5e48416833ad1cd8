- doc: Only the samples are compared, with the batch in the model.
  job:
    runs:
      class: Collection
      collection_type: list
      elements:
{% for name in batched_runs %}
        - class: File
          identifier: {{ name }}.mzML
          path: ../test-data/batches/{{ name }}.mzML.gz
          filetype: mzml
          decompress: true
{% endfor %}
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
