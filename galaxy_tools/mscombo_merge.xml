<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_merge" name="mscombo merge" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>combines the matrices that several workflows made of one study</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job merge '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="matrices" type="data" format="consensusxml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" multiple="true" label="Matrices of the same runs" help="A shared row keeps the values of the first."/>
        <param name="intersection" type="boolean" checked="false" label="Keep only the rows that all matrices share" help="Otherwise the result is their union, with every row once."/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Design table" help="Give it if the matrices name the runs differently."/>
        <param name="mz_tolerance" type="float" min="0.0" label="m/z tolerance (Da)" optional="true" help="It applies on each side. If empty, measured in the data."/>
        <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="It applies on each side. If empty, measured in the data."/>
        <expand macro="input_format"/>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="They hold the intensities in a plain table; '*' stands for any text. If empty, the runs of the design table, or else the evident columns.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="to" type="select" label="Output format" help="mscombo's own XML and Parquet lose nothing. Choose tsv for a spreadsheet.">
            <option value="apml">apml</option>
            <option value="consensusxml">consensusxml</option>
            <option value="csv">csv</option>
            <option value="long-tsv">long-tsv</option>
            <option value="msstats">msstats</option>
            <option value="mzmine">mzmine</option>
            <option value="mztab">mztab</option>
            <option value="mztab-m">mztab-m</option>
            <option value="mztab-peptides">mztab-peptides</option>
            <option value="mztab-proteins">mztab-proteins</option>
            <option value="mztab-small-molecules">mztab-small-molecules</option>
            <option value="parquet">parquet</option>
            <option value="tsv">tsv</option>
            <option value="w4m-samples">w4m-samples</option>
            <option value="xml" selected="true">xml</option>
        </param>
    </inputs>
    <outputs>
        <data name="result" format="xml" from_work_dir="results/result" label="${tool.name} on ${on_string}: matrix">
            <expand macro="matrix_formats"/>
        </data>
        <data name="figure" format="svg" from_work_dir="results/overlap.svg" label="${tool.name} on ${on_string}: overlap"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="matrices" value="matrix.tsv,other_matrix.tsv" ftype="tabular"/>
            <param name="intersection" value="true"/>
            <output name="result">
                <assert_contents>
                    <has_text_matching expression="&lt;FeatureMatrix "/>
                </assert_contents>
            </output>
            <output name="figure">
                <assert_contents>
                    <has_text_matching expression="other_matrix"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Different workflows find different features in the same runs. This tool matches the rows of their
matrices and keeps all of them, or only the shared ones. The figure counts the overlap.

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
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
    </citations>
</tool>
