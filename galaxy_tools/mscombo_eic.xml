<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_eic" name="mscombo eic" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>draws the chromatograms of chosen features in every run</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job eic '$form' --slots "\${GALAXY_SLOTS:-1}" --report-files '$report.extra_files_path']]></command>
    <expand macro="form"/>
    <inputs>
        <param name="features" type="data" format="featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt,consensusxml" label="Features" help="Give a table with the columns 'mz', 'rt' (in seconds) and optionally 'name', or a short feature list or matrix."/>
        <param name="runs" type="data_collection" collection_type="list" format="mzml,mzxml,mzdata,netcdf,thermo.raw" label="Runs" help="A collection with one file for each run. "/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="mz_tolerance" type="float" min="0.0" label="m/z tolerance (Da)" optional="true" help="It applies on each side. If empty, measured in the data."/>
        <param name="mz_tolerance_ppm" type="float" min="0.0" label="m/z tolerance (ppm)" optional="true" help="It applies on each side. If empty, measured in the data."/>
        <param name="window" type="float" min="0.0" label="Time shown on each side (s)" optional="true" help="If empty, derived from the peak width."/>
    </inputs>
    <outputs>
        <data name="table" format="tabular" from_work_dir="results/chromatograms.tsv" label="${tool.name} on ${on_string}: chromatograms"/>
        <data name="report" format="html" from_work_dir="results/eic.html" label="${tool.name} on ${on_string}: report"/>
        <collection name="figures" type="list" label="${tool.name} on ${on_string}: figures">
            <discover_datasets from_provided_metadata="true" format="svg"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="features" value="spikes.tsv" ftype="tabular"/>
            <param name="runs">
                <collection type="list">
                    <element name="Bob's run 1; x.mzML" value="run1.mzML.gz" ftype="mzml"/>
                    <element name="low_2.mzML" value="run2.mzML.gz" ftype="mzml"/>
                </collection>
            </param>
            <output name="table">
                <assert_contents>
                    <has_text_matching expression="Bob's run 1; x"/>
                </assert_contents>
            </output>
            <output name="report">
                <assert_contents>
                    <has_text_matching expression="Made by mscombo"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Draws the raw signal of each listed feature over time (its extracted ion chromatogram) in every run,
so that you can see whether a difference is real. With a design, the runs are coloured by group.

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
