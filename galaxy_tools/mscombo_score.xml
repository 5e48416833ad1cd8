<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_score" name="mscombo score" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>measures how well a matrix finds the spiked ions</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job score '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="matrix" type="data" format="consensusxml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" label="Matrix" help="Its rows may be features, peptides or proteins."/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="spikes" type="data" format="tabular,tsv,csv,xlsx,txt" label="Spike list" help="It says what was spiked, in the columns 'mz' and 'rt' (in seconds), or else in a column 'sequence', 'formula' or 'protein'."/>
        <expand macro="input_format"/>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="They hold the intensities in a plain table; '*' stands for any text. If empty, the runs of the design table, or else the evident columns.">
            <sanitizer sanitize="false"/>
        </param>
        <expand macro="scoring"/>
    </inputs>
    <outputs>
        <data name="table" format="tabular" from_work_dir="results/scores.tsv" label="${tool.name} on ${on_string}: scores"/>
        <data name="details" format="json" from_work_dir="results/printed" label="${tool.name} on ${on_string}: details"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="matrix" value="matrix.tsv" ftype="tabular"/>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <param name="spikes" value="spikes.tsv" ftype="tabular"/>
            <output name="table">
                <assert_contents>
                    <has_text_matching expression="total\t[1-9]"/>
                </assert_contents>
            </output>
            <output name="details">
                <assert_contents>
                    <has_text_matching expression="&quot;ion_score&quot;: [1-9]"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Ranks the rows of a matrix by how well they separate each pair of groups, and looks where the spiked
ions are. A spike earns full credit when no other row ranks above it, less with each one that does,
and none if it was not found. The sum is the *spike-in score*, in the column `ion_score`; the column
`score` is msCompare's published score. Higher is better. Compare scores only within one study.

## The design table

| run | group | level |
|---|---|---|
| control_1 | control | 1 |
| control_2 | control | 1 |
| treated_1 | treated | 3 |
| treated_2 | treated | 3 |

`run` (or `file`) is the name of the run's dataset in the collection, or of its column in the matrix;
folders and extensions such as `.mzML` do not matter. These columns are optional:

| Column | Holds |
|---|---|
| `level` | The amount that was spiked |
| `type` | `sample`, `qc` or `blank` |
| `order`, `batch` | The injection order and the batch, for the steps that correct drift and batches |
| `sample`, `fraction` | Which runs are technical replicates or fractions of one sample |
| `identifications` | The name of the run's search result |

## The spike list

| name | mz | rt | charge |
|---|---|---|---|
| LVNELTEFAK | 582.319 | 1830 | 2 |

`rt` is in seconds. `name`, `charge`, `mz_tolerance` (Da) and `rt_tolerance` (seconds) are optional.
Without `mz`, a column `sequence`, `formula` or `protein` will do: the ions are then derived from the
identifications or the raw runs. For protein tables, `protein` is enough.
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
    </citations>
</tool>
