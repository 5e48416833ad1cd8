<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_filter" name="mscombo filter" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>keeps the features or rows that meet conditions</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job filter '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="source" type="data" format="featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt,consensusxml" label="Feature list or matrix"/>
        <repeat name="conditions" title="Condition">
            <param name="where" type="text" label="Condition" optional="true" help="Examples are 'charge &gt;= 2', and 'protein ~ UPS' for a text that contains UPS.">
                <sanitizer sanitize="false"/>
            </param>
        </repeat>
        <param name="min_present" type="text" label="Runs in which a row needs a value" optional="true" help="Give a number, or a share such as 50%.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="groups" type="select" label="Groups in which a row must be present that often" help="This applies if there is a design table.">
            <option value="each" selected="true">each</option>
            <option value="any">any</option>
        </param>
        <expand macro="input_format"/>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="They hold the intensities in a plain table; '*' stands for any text. If empty, the runs of the design table, or else the evident columns.">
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
        <data name="result" format="auto" from_work_dir="results/result" label="${tool.name} on ${on_string}: filtered"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="source" value="matrix.tsv" ftype="tabular"/>
            <repeat name="conditions">
                <param name="where" value="charge &gt;= 3"/>
            </repeat>
            <param name="min_present" value="50%"/>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <output name="result" ftype="xml">
                <assert_contents>
                    <has_text_matching expression="charge &amp;gt;= 3"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Keeps the features of a list, or the rows of a matrix, that meet all your conditions. A condition is a
column, a comparison and a value: `charge >= 2`, `rt < 3000`, or `protein ~ UPS` for "contains".
Rows of a matrix can also be required to have a value in enough runs.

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
