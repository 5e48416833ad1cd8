<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_tune" name="mscombo tune" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>searches for better parameters of a workflow</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job tune '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <param name="runs" type="data_collection" collection_type="list" format="mzml,mzxml,mzdata,netcdf,thermo.raw,featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" label="Runs" help="A collection with one file for each run. "/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="searches" type="data_collection" collection_type="list" format="pepxml,mzid,idxml,xml,tabular,tsv,csv,xlsx,txt" optional="true" label="Identifications" help="Search results, named after their runs or in the design's column 'identifications'."/>
        <param name="spikes" type="data" format="tabular,tsv,csv,xlsx,txt" label="Spike list" help="It says what was spiked, in the columns 'mz' and 'rt' (in seconds), or else in a column 'sequence', 'formula' or 'protein'."/>
        <expand macro="workflow"/>
        <param name="parameters" type="text" label="Parameters to search" optional="true" help="An example is 'warp2d.rt_tolerance,warp2d.segments'. If empty, all that declare a range.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="budget" type="float" value="600" min="0.0" label="Time to search (s)" help="No trial starts after it." optional="true">
            <validator type="in_range" min="0.0" exclude_min="true"/>
        </param>
        <param name="trials" type="integer" min="1" label="Largest number of trials" optional="true" help="If empty, only time ends the search."/>
        <param name="held_out" type="float" value="0.5" min="0.0" max="1.0" label="Share of the runs held out to judge the result" help="With fewer than five runs in a group, this share of the spikes is held out instead." optional="true"/>
        <param name="seed" type="integer" value="0" min="0" label="Random seed" help="The same seed gives the same result." optional="true"/>
        <expand macro="scoring"/>
        <expand macro="matching"/>
        <expand macro="limits"/>
    </inputs>
    <outputs>
        <data name="tuned" format="toml" from_work_dir="results/tuned.toml" label="${tool.name} on ${on_string}: tuned workflow"/>
        <data name="scores" format="json" from_work_dir="results/printed" label="${tool.name} on ${on_string}: scores"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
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
            <param name="spikes" value="spikes.tsv" ftype="tabular"/>
            <conditional name="workflow">
                <param name="source" value="modules"/>
                <conditional name="detector">
                    <param name="module" value="native"/>
                </conditional>
                <conditional name="aligner">
                    <param name="module" value="mzmine-join"/>
                </conditional>
            </conditional>
            <param name="parameters" value="mzmine-join.rt_tolerance"/>
            <param name="trials" value="2"/>
            <output name="tuned">
                <assert_contents>
                    <has_text_matching expression="aligner = &quot;mzmine-join&quot;"/>
                </assert_contents>
            </output>
            <output name="scores">
                <assert_contents>
                    <has_text_matching expression="held_out"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Searches a workflow's parameters for a better spike-in score on half of the runs, and judges the result
on the others. With fewer than five runs in a group, it holds out spiked ions instead. Trust the *held-out* score: if tuning did not raise it, keep the defaults. Give the
tuned workflow to **mscombo run**.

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

## Detectors

- **mzmine**: Link the points above a threshold from scan to scan, for as long as they rise, then fall. (Katajamaa et al. 2006, Bioinformatics 22:634)
- **native**: Mass traces, split into peaks and gathered into isotope envelopes by likelihood.
- **nm-rules**: Signal that stays above M times its m/z channel's baseline for N consecutive scans. (Radulovic et al. 2004, Mol. Cell. Proteomics 3:984)
- **openms-biosaur2**: Link centroids into hills, and co-eluting hills into peptide isotope patterns. (Abdrakhimov et al. 2021, Rapid Commun. Mass Spectrom., e9045)
- **openms-centroided**: Grow features from high-scoring seeds, and fit an averagine and elution model to each. (Weisser et al. 2013, J. Proteome Res. 12:1628)
- **openms-metabo**: Trace masses, split the traces into elution peaks and gather those into isotope patterns. (Kenar et al. 2014, Mol. Cell. Proteomics 13:348)
- **superhirn**: Fit isotope templates to each scan, then cluster the monoisotopic peaks over time. (Mueller et al. 2007, Proteomics 7:3470)

## Aligners

- **mzmine-join**: Join each run to a growing master list, best pairs first, without correcting drift. (Pluskal et al. 2010, BMC Bioinformatics 11:395)
- **mzmine-ransac**: Correct each run's drift from the master list by RANSAC and a polynomial, then join it. (Pluskal et al. 2010, BMC Bioinformatics 11:395)
- **native**: Correct drift and mass error without a reference run, and link features by their odds.
- **openms-kd**: Correct drift by LOWESS on unambiguous groups, then link neighbours through a k-d tree. (Röst et al. 2016, Nat. Methods 13:741)
- **openms-qt**: Correct drift linearly by pose clustering, then link by quality-threshold clustering. (Lange et al. 2007, Bioinformatics 23:i273; Weisser et al. 2013, J. Proteome Res. 12:1628)
- **proteios**: Align the most similar runs in pairs, with tolerances that each pair's landmarks give. (Sandin et al. 2013, Mol. Cell. Proteomics 12:1407)
- **superhirn**: Merge the most similar runs first, each time correcting drift by iterative LOWESS. (Mueller et al. 2007, Proteomics 7:3470)
- **warp2d**: Warp each run to a reference for the greatest peak overlap, then match from the tallest down. (Suits et al. 2008, Anal. Chem. 80:3095)

## Pipelines

- **asari**: Align the runs' mass tracks, find peaks in their sum, and integrate them in every run. (Li et al. 2023, Nat. Commun. 14:4113)
- **masscube**: Cut all mass traces into peaks, match those across runs, filter by shape and fill gaps. (Yu et al. 2025, Nat. Commun. 16:5487) MassCube is licensed for non-commercial use only (CC BY-NC 4.0).
- **tidyms**: Find peaks in regions of interest, cluster them across runs, and fill the gaps. (Riquelme et al. 2020, Metabolites 10:416)

## Steps

- **back**: Fill missing values with the lowest measured intensity. (Välikangas et al. 2017, Brief. Bioinform.)
- **batch**: Remove each row's offsets between batches, and keep the differences between groups.
- **blank-filter**: Remove the rows that are not clearly higher in some group than in the blanks. (Broadhurst et al. 2018, Metabolomics 14:72)
- **bpca**: Estimate missing values by Bayesian principal component analysis. (Oba et al. 2003, Bioinformatics 19:2088)
- **censor**: Fill in the lowest measured intensity where a group lacks more than one value. (Välikangas et al. 2017, Brief. Bioinform.)
- **common-tic**: Normalise by the summed intensity of the rows that all runs have. (Sandin et al. 2013, Mol. Cell. Proteomics 12:1407)
- **consensus**: Roll up into proteins by the median profile of their peptides, without outliers. (Mueller et al. 2007, Proteomics 7:3470)
- **filtered**: Drop the rows that lack more than one value in any group. (Välikangas et al. 2017, Brief. Bioinform.)
- **filtlls**: Drop rows as `filtered` does, then estimate the remaining gaps as `lls` does. (Välikangas et al. 2017, Brief. Bioinform.)
- **knn**: Estimate missing values as the mean of the nearest rows. (Troyanskaya et al. 2001, Bioinformatics 17:520)
- **lls**: Estimate missing values by regression on the most correlated rows. (Kim et al. 2005, Bioinformatics 21:187)
- **loess**: Normalise by removing each run's smooth, intensity-dependent deviation from the mean run. (Ballman et al. 2004, Bioinformatics 20:2778)
- **maxlfq**: Roll up into proteins by the median ratios of their ions between all pairs of runs. (Cox et al. 2014, Mol. Cell. Proteomics 13:2513)
- **median**: Normalise by giving every run the same median log intensity. (Välikangas et al. 2017, Brief. Bioinform.)
- **openms-requantify**: Fill gaps with OpenMS's targeted feature finders, which measure each row in every run. (Weisser and Choudhary 2017, J. Proteome Res. 16:2964; Kontou et al. 2023, J. Cheminform. 15:52)
- **peptides**: Roll up the charge states of each peptide into one row. (Mueller et al. 2007, Proteomics 7:3470)
- **qc-drift**: Remove each row's drift over the injection order, as the QC runs of each batch show it. (Dunn et al. 2011, Nat. Protoc. 6:1060)
- **qc-filter**: Remove the rows that vary too much in the QC runs. (Broadhurst et al. 2018, Metabolomics 14:72)
- **quantile**: Normalise by giving every run the same distribution of log intensities. (Bolstad et al. 2003, Bioinformatics 19:185)
- **requantify**: Keep the rows that are peaks in the aligned raw runs, and integrate each in every run.
- **rlr**: Normalise by a robust straight line between each run and the median run. (Välikangas et al. 2017, Brief. Bioinform.)
- **segments**: Normalise in a sliding time window, the most similar runs first. (Mueller et al. 2007, Proteomics 7:3470)
- **sum**: Roll up into proteins by the sum of their unique peptides.
- **svd**: Estimate missing values by regression on the leading eigenproteins. (Troyanskaya et al. 2001, Bioinformatics 17:520)
- **top3**: Roll up into proteins by the mean of their three most intense unique peptides. (Silva et al. 2006, Mol. Cell. Proteomics 5:144)
- **vsn**: Normalise by an offset and a factor for each run, under a variance-stabilising logarithm. (Huber et al. 2002, Bioinformatics 18:S96)
- **zero**: Fill missing values with 0 on the log2 scale. (Välikangas et al. 2017, Brief. Bioinform.)
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
        <citation type="doi">10.1002/rcm.9045</citation>
        <citation type="doi">10.1093/bioinformatics/bth327</citation>
        <citation type="doi">10.1093/bioinformatics/19.2.185</citation>
        <citation type="doi">10.1007/s11306-018-1367-3</citation>
        <citation type="doi">10.1074/mcp.M113.031591</citation>
        <citation type="doi">10.1038/nprot.2011.335</citation>
        <citation type="doi">10.1093/bioinformatics/18.suppl_1.S96</citation>
        <citation type="doi">10.1093/bioinformatics/btk039</citation>
        <citation type="doi">10.1074/mcp.M113.031278</citation>
        <citation type="bibtex">@misc{mscombo10, title = {{Kim et al. 2005, Bioinformatics 21:187}}}</citation>
        <citation type="doi">10.1186/s13321-023-00724-w</citation>
        <citation type="doi">10.1093/bioinformatics/btm209</citation>
        <citation type="doi">10.1038/s41467-023-39889-1</citation>
        <citation type="doi">10.1002/pmic.200700057</citation>
        <citation type="doi">10.1093/bioinformatics/btg287</citation>
        <citation type="doi">10.1186/1471-2105-11-395</citation>
        <citation type="bibtex">@misc{mscombo17, title = {{Radulovic et al. 2004, Mol. Cell. Proteomics 3:984}}}</citation>
        <citation type="doi">10.3390/metabo10100416</citation>
        <citation type="doi">10.1038/nmeth.3959</citation>
        <citation type="doi">10.1074/mcp.O112.021907</citation>
        <citation type="doi">10.1074/mcp.M500230-MCP200</citation>
        <citation type="bibtex">@misc{mscombo22, title = {{Suits et al. 2008, Anal. Chem. 80:3095}}}</citation>
        <citation type="doi">10.1093/bioinformatics/17.6.520</citation>
        <citation type="bibtex">@misc{mscombo24, title = {{Välikangas et al. 2017, Brief. Bioinform.}}}</citation>
        <citation type="doi">10.1021/acs.jproteome.7b00248</citation>
        <citation type="doi">10.1021/pr300992u</citation>
        <citation type="doi">10.1038/s41467-025-60640-5</citation>
    </citations>
</tool>
