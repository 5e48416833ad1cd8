- doc: The runs keep their names, and the spiked ions are found.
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
