<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_qc" name="mscombo qc" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>checks an alignment and names the runs that stand apart</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job qc '$form' --slots "\${GALAXY_SLOTS:-1}" --report-files '$report.extra_files_path']]></command>
    <expand macro="form"/>
    <inputs>
        <param name="matrix" type="data" format="mscombo.featurematrix,consensusxml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" label="Matrix" help="Of features, peptides or proteins."/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Design table" help="A line for each run, with the columns 'run' (or 'file') and 'group'."/>
        <param name="truth" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Known matches" help="The columns 'run', 'mz', 'rt' and either 'group' or  'sequence' and 'charge'."/>
        <param name="held_out" type="float" value="0.25" min="0.0" max="1.0" label="Share of identities held out" help="They test a second alignment; 0 skips it." optional="true"/>
        <param name="seed" type="integer" value="0" min="0" label="Random seed" help="The same seed gives the same result." optional="true"/>
        <expand macro="input_format"/>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="For a plain table; '*' stands for any text. If empty, those of the design, or else the evident ones.">
            <sanitizer sanitize="false"/>
        </param>
    </inputs>
    <outputs>
        <data name="table" format="tabular" from_work_dir="results/summary.tsv" label="${tool.name} on ${on_string}: summary"/>
        <data name="report" format="html" from_work_dir="results/qc.html" label="${tool.name} on ${on_string}: report"/>
        <collection name="figures" type="list" label="${tool.name} on ${on_string}: figures">
            <discover_datasets from_provided_metadata="true" format="svg"/>
        </collection>
        <collection name="tables" type="list" label="${tool.name} on ${on_string}: further tables">
            <discover_datasets from_provided_metadata="true" format="tabular"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="matrix" value="matrix.tsv" ftype="tabular"/>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <output name="table">
                <assert_contents>
                    <has_text_matching expression="missing"/>
                </assert_contents>
            </output>
            <output name="report">
                <assert_contents>
                    <has_text_matching expression="Made by mscombo"/>
                </assert_contents>
            </output>
            <output_collection name="tables" type="list">
                <element name="runs">
                    <assert_contents>
                        <has_size min="100"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Shows how far retention times drifted, how alike the runs are, how many values are missing and how
much replicates vary, and names the runs that stand apart. If features are identified, it also
measures how often the alignment put the right ones together.

## The design table

| run | group | level |
|---|---|---|
| control_1 | control | 1 |
| control_2 | control | 1 |
| treated_1 | treated | 3 |
| treated_2 | treated | 3 |

`run` (or `file`) is the name of the run's dataset in the collection, or of its column in the matrix;
folders and extensions such as `.mzML` do not matter. `level` (the amount spiked), `fraction` and
`identifications` (the name of a search result) are optional.
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
    </citations>
</tool>
