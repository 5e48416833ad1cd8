- doc: Every workflow is ranked on the spiked runs.
  job:
    runs:
      class: Collection
      collection_type: list
      elements:
{% for name, file in runs.items() %}
        - class: File
          identifier: "{{ name }}"
          path: ../test-data/{{ file }}
          filetype: mzml
          decompress: true
{% endfor %}
    design:
      class: File
      path: ../test-data/design.tsv
      filetype: tabular
  outputs:
    ranking:
      asserts:
        - that: has_text_matching
          expression: '\tok\t'
          n: 8
    best_workflow:
      asserts:
        - that: has_text
          text: "detector = "
