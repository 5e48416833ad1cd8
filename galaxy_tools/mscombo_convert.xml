<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_convert" name="mscombo convert" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>writes a feature list, matrix or raw file in another format</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job convert '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="source" type="data" format="featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt,consensusxml,mzml,mzxml,mzdata,netcdf,thermo.raw" label="File to convert" help="It may be a feature list, a matrix or a raw file."/>
        <expand macro="input_format"/>
        <param name="time_unit" type="select" label="Unit of the input's retention times" optional="true" help="Give it if a file states none, or a wrong one.">
            <option value="ms">ms</option>
            <option value="s">s</option>
            <option value="min">min</option>
            <option value="h">h</option>
        </param>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="They hold the intensities in a plain table; '*' stands for any text. If empty, the runs of the design table, or else the evident columns.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Design table" help="It says which columns of a plain table are runs, and gives MSstats its conditions."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="to" type="select" label="Output format" help="mscombo's own XML and Parquet lose nothing. Choose tsv for a spreadsheet.">
            <option value="apml">apml</option>
            <option value="consensusxml">consensusxml</option>
            <option value="csv">csv</option>
            <option value="featurexml">featurexml</option>
            <option value="long-tsv">long-tsv</option>
            <option value="msinspect">msinspect</option>
            <option value="msstats">msstats</option>
            <option value="mzmine">mzmine</option>
            <option value="mzml">mzml</option>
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
        <data name="result" format="auto" from_work_dir="results/result" label="${tool.name} on ${on_string}: converted"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="source" value="list1.tsv" ftype="tabular"/>
            <output name="result" ftype="xml">
                <assert_contents>
                    <has_text_matching expression="&lt;FeatureList "/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="source" value="matrix.tsv" ftype="tabular"/>
            <param name="to" value="csv"/>
            <output name="result" ftype="csv">
                <assert_contents>
                    <has_text_matching expression="Bob's run 1; x"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Recognises a file by its content and writes it in another format. It reads raw files and the results
of programs such as MaxQuant, FragPipe, OpenMS, MZmine and XCMS. A raw file can become mzML only, and
keeps just its MS1 scans.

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
