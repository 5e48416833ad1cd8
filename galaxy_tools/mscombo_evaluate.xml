<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_evaluate" name="mscombo evaluate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>ranks protein tables and imputation methods on a spike-in study or on replicates</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job evaluate '$form' --slots "\${GALAXY_SLOTS:-1}" --report-files '$report.extra_files_path']]></command>
    <expand macro="form"/>
    <inputs>
        <param name="matrices" type="data" format="consensusxml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" multiple="true" optional="true" label="Protein or peptide tables" help="From mscombo or other programs."/>
        <param name="runs" type="data_collection" collection_type="list" format="mzml,mzxml,mzdata,netcdf,thermo.raw,featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" optional="true" label="Runs" help="A collection with one file for each run. Needed only to go back to the raw signal."/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="searches" type="data_collection" collection_type="list" format="pepxml,mzid,idxml,xml,tabular,tsv,csv,xlsx,txt" optional="true" label="Identifications" help="Search results, named after their runs or in the design's column 'identifications'."/>
        <param name="spikes" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Spike list" help="It says what was spiked, in the columns 'mz' and 'rt' (in seconds), or else in a column 'sequence', 'formula' or 'protein'."/>
        <param name="workflows" type="data" format="toml,txt" multiple="true" optional="true" label="Workflow files" help="Each makes one more table from the runs."/>
        <param name="steps" type="text" label="Chains of steps to try" optional="true" help="Separate chains by commas, join the steps of one by +, and write 'none' for no step. If empty, 'vsn', alone and with each of the nine imputation methods, after 'sum' has rolled peptides up to proteins.">
            <sanitizer sanitize="false"/>
        </param>
        <expand macro="statistic"/>
        <section name="changes" title="Parameters of the steps">
            <repeat name="steps" title="Parameters of a step">
                <expand macro="step"/>
            </repeat>
        </section>
        <expand macro="input_format"/>
        <expand macro="matching"/>
        <expand macro="limits"/>
    </inputs>
    <outputs>
        <data name="table" format="tabular" from_work_dir="results/evaluation.tsv" label="${tool.name} on ${on_string}: ranking"/>
        <data name="report" format="html" from_work_dir="results/report.html" label="${tool.name} on ${on_string}: report"/>
        <collection name="figures" type="list" label="${tool.name} on ${on_string}: figures">
            <discover_datasets from_provided_metadata="true" format="svg"/>
        </collection>
        <collection name="tables" type="list" label="${tool.name} on ${on_string}: further tables">
            <discover_datasets from_provided_metadata="true" format="tabular"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="matrices" value="proteins.tsv" ftype="tabular"/>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <param name="spikes" value="spiked_proteins.tsv" ftype="tabular"/>
            <param name="steps" value="median,median+zero"/>
            <conditional name="statistic">
                <param name="module" value="welch"/>
            </conditional>
            <output name="table">
                <assert_contents>
                    <has_text_matching expression="\tproteins\tmedian\+zero\t"/>
                </assert_contents>
            </output>
            <output name="report">
                <assert_contents>
                    <has_text_matching expression="Made by mscombo"/>
                </assert_contents>
            </output>
            <output_collection name="tables" type="list">
                <element name="comparisons">
                    <assert_contents>
                        <has_size min="100"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

Compares protein tables, such as those of different programs, and ways to normalise and impute them.
Each table goes through each chain of steps and a statistical test. The ranking tells how well the
test finds the spiked proteins (`pauc`, higher is better) and how far the fold changes are from the
true ones (`mse_spiked`, lower is better). True fold changes come from the design's `level`.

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

## Statistics

- **moderated-t**: The t-test with each row's variance shrunk towards that of all rows, as in limma. (Smyth 2004, Stat. Appl. Genet. Mol. Biol. 3:3)
- **rots**: The t-like statistic whose top lists are most reproducible under bootstrapping. (Elo et al. 2008, IEEE/ACM Trans. Comput. Biol. Bioinform. 5:423)
- **welch**: The t-test for unequal variances, with the FDR of Benjamini and Hochberg. (Welch 1947, Biometrika 34:28)
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
        <citation type="doi">10.1093/bioinformatics/bth327</citation>
        <citation type="doi">10.1093/bioinformatics/19.2.185</citation>
        <citation type="doi">10.1007/s11306-018-1367-3</citation>
        <citation type="doi">10.1074/mcp.M113.031591</citation>
        <citation type="doi">10.1038/nprot.2011.335</citation>
        <citation type="doi">10.1109/tcbb.2007.1078</citation>
        <citation type="doi">10.1093/bioinformatics/18.suppl_1.S96</citation>
        <citation type="bibtex">@misc{mscombo8, title = {{Kim et al. 2005, Bioinformatics 21:187}}}</citation>
        <citation type="doi">10.1186/s13321-023-00724-w</citation>
        <citation type="doi">10.1002/pmic.200700057</citation>
        <citation type="doi">10.1093/bioinformatics/btg287</citation>
        <citation type="doi">10.1074/mcp.O112.021907</citation>
        <citation type="doi">10.1074/mcp.M500230-MCP200</citation>
        <citation type="doi">10.2202/1544-6115.1027</citation>
        <citation type="doi">10.1093/bioinformatics/17.6.520</citation>
        <citation type="bibtex">@misc{mscombo16, title = {{Välikangas et al. 2017, Brief. Bioinform.}}}</citation>
        <citation type="doi">10.1021/acs.jproteome.7b00248</citation>
        <citation type="doi">10.1093/biomet/34.1-2.28</citation>
    </citations>
</tool>
