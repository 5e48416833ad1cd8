<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_test" name="mscombo test" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds the rows that differ between groups</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job test '$form' --slots "\${GALAXY_SLOTS:-1}" --report-files '$report.extra_files_path']]></command>
    <expand macro="form"/>
    <inputs>
        <param name="matrix" type="data" format="consensusxml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt" label="Matrix" help="Its rows may be features, peptides or proteins."/>
        <param name="design" type="data" format="tabular,tsv,csv,xlsx,txt" label="Design table" help="It has a line for each run, with the columns 'file' (or 'run') and 'group'."/>
        <param name="group_by" type="text" label="The design's columns that give the groups" optional="true" help="Separate several with commas. If empty, 'group', or SDRF's factor values.">
            <sanitizer sanitize="false"/>
        </param>
        <repeat name="steps" title="Step">
            <expand macro="step"/>
        </repeat>
        <conditional name="statistic">
            <param name="module" type="select" label="Statistic">
                <option value="_default" selected="true">The default (see the help below)</option>
                <option value="moderated-t">moderated-t: The t-test with each row's variance shrunk towards that of all rows, as in limma.</option>
                <option value="rots">rots: The t-like statistic whose top lists are most reproducible under bootstrapping.</option>
                <option value="welch">welch: The t-test for unequal variances, with the FDR of Benjamini and Hochberg.</option>
            </param>
            <when value="_default"/>
            <when value="moderated-t"/>
            <when value="rots">
                <section name="parameters" title="Parameters of rots">
                    <param name="resamplings" type="integer" value="1000" min="2" max="100000" label="Resamplings" help="Pairs of bootstrap samples, and pairs of permutations."/>
                    <param name="max_top" type="integer" min="6" label="Maximum top" optional="true" help="Top lists are shorter than this; by default a quarter of the tested rows. If empty, it is chosen from the data."/>
                    <param name="a1" type="float" min="0.0" label="A1" optional="true" help="Constant term of the denominator; give it with a2. If empty, it is chosen from the data."/>
                    <param name="a2" type="float" min="0.0" label="A2" optional="true" help="Weight of the standard error; give it with a1. If empty, it is chosen from the data."/>
                    <param name="seed" type="integer" value="0" min="0" label="Seed" help="Seed of the resampling."/>
                </section>
            </when>
            <when value="welch"/>
        </conditional>
        <param name="adjust" type="text" label="Columns of the design table to adjust for" optional="true" help="Give their headings, such as 'subject,batch,age'. Add ':factor' to a heading if its numbers are labels, or ':numeric' if they are quantities.">
            <sanitizer sanitize="false"/>
        </param>
        <param name="groups" type="text" label="Groups to compare" optional="true" help="A,B compares B against A. If empty, every pair.">
            <sanitizer sanitize="false"/>
        </param>
        <expand macro="input_format"/>
        <param name="run_columns" type="text" label="Columns that are runs" optional="true" help="They hold the intensities in a plain table; '*' stands for any text. If empty, the runs of the design table, or else the evident columns.">
            <sanitizer sanitize="false"/>
        </param>
    </inputs>
    <outputs>
        <data name="table" format="tabular" from_work_dir="results/differential_expression.tsv" label="${tool.name} on ${on_string}: differences"/>
        <data name="report" format="html" from_work_dir="results/report.html" label="${tool.name} on ${on_string}: report"/>
        <collection name="figures" type="list" label="${tool.name} on ${on_string}: figures">
            <discover_datasets from_provided_metadata="true" format="svg"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="matrix" value="matrix.tsv" ftype="tabular"/>
            <param name="design" value="design.tsv" ftype="tabular"/>
            <conditional name="statistic">
                <param name="module" value="moderated-t"/>
            </conditional>
            <param name="groups" value="high,low"/>
            <output name="table">
                <assert_contents>
                    <has_text_matching expression="high\tlow\t"/>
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

Tests each row of a matrix for a difference between groups, and gives its fold change, p-value and
false discovery rate (FDR). The report has a volcano plot for each pair of groups. Add a step such
as `vsn` if the matrix is not normalised yet. For paired samples or batches, name the design's
columns to adjust for, such as `subject,batch`. The default statistic is `rots`, or `moderated-t` if
you adjust. Technical replicates are averaged, and blanks and QC runs are not tested.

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

## Statistics

- **moderated-t**: The t-test with each row's variance shrunk towards that of all rows, as in limma. (Smyth 2004, Stat. Appl. Genet. Mol. Biol. 3:3)
- **rots**: The t-like statistic whose top lists are most reproducible under bootstrapping. (Elo et al. 2008, IEEE/ACM Trans. Comput. Biol. Bioinform. 5:423)
- **welch**: The t-test for unequal variances, with the FDR of Benjamini and Hochberg. (Welch 1947, Biometrika 34:28)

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
