<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_spike" name="mscombo spike" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>makes a spike-in study from your own replicate runs</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job spike '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="runs" type="data_collection" collection_type="list" format="mzml,mzxml,mzdata,netcdf,thermo.raw" label="Runs" help="A collection with one file for each run. "/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="levels" type="text" label="Relative amount in each new group" optional="true" help="An amount of 0 makes a blank. If empty, '1,3', or '1,1.5,4' with nine runs or more.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="ions" type="integer" min="1" label="Number of ions to add" optional="true" help="If empty, 100 to 200, as the runs allow."/>
        <param name="seed" type="integer" value="0" min="0" label="Random seed" help="The same seed gives the same result." optional="true"/>
    </inputs>
    <outputs>
        <collection name="spiked_runs" type="list" label="${tool.name} on ${on_string}: spiked runs">
            <discover_datasets from_provided_metadata="true" format="mzml"/>
        </collection>
        <data name="spiked_design" format="tabular" from_work_dir="results/design.tsv" label="${tool.name} on ${on_string}: design"/>
        <data name="spikes" format="tabular" from_work_dir="results/spikes.tsv" label="${tool.name} on ${on_string}: spike list"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="runs">
                <collection type="list">
                    <element name="Bob's run 1; x.mzML" value="run1.mzML.gz" ftype="mzml"/>
                    <element name="low_2.mzML" value="run2.mzML.gz" ftype="mzml"/>
                    <element name="low_3.mzML" value="run3.mzML.gz" ftype="mzml"/>
                    <element name="high_1.mzML" value="run4.mzML.gz" ftype="mzml"/>
                    <element name="high_2.mzML" value="run5.mzML.gz" ftype="mzml"/>
                    <element name="high_3.mzML" value="run6.mzML.gz" ftype="mzml"/>
                </collection>
            </param>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <param name="levels" value="1,4"/>
            <param name="ions" value="3"/>
            <output_collection name="spiked_runs" type="list">
                <element name="Bob's run 1; x">
                    <assert_contents>
                        <has_size min="100"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output name="spiked_design">
                <assert_contents>
                    <has_text_matching expression="\t4(\.0)?\s"/>
                </assert_contents>
            </output>
            <output name="spikes">
                <assert_contents>
                    <has_text_matching expression="\tmz\t"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Makes a spike-in study without a new experiment. It deals six or more replicate runs into groups,
copies their own ions to a free m/z nearby, and scales the copies by each group's level. List the runs
in the design in the order of injection. Give all three outputs to **mscombo benchmark**.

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
