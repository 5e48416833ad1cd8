<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_detect" name="mscombo detect" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds the features in an LC-MS run</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job detect '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <expand macro="detector"/>
        <param name="raw" type="data" format="mzml,mzxml,mzdata,netcdf,thermo.raw" label="Raw file" help="Choose a collection to do every run."/>
        <expand macro="input_format"/>
        <param name="time_unit" type="select" label="Unit of the input's retention times" optional="true" help="Give it if a file states none, or a wrong one.">
            <option value="ms">ms</option>
            <option value="s">s</option>
            <option value="min">min</option>
            <option value="h">h</option>
        </param>
        <param name="ids" type="data" format="pepxml,mzid,idxml,xml,tabular,tsv,csv,xlsx,txt" optional="true" label="Identifications" help="The search result of this run."/>
        <expand macro="matching"/>
        <param name="to" type="select" label="Output format" help="mscombo's own XML and Parquet lose nothing. Choose tsv for a spreadsheet.">
            <option value="apml">apml</option>
            <option value="csv">csv</option>
            <option value="featurexml">featurexml</option>
            <option value="msinspect">msinspect</option>
            <option value="mzmine">mzmine</option>
            <option value="mztab">mztab</option>
            <option value="mztab-m">mztab-m</option>
            <option value="parquet">parquet</option>
            <option value="tsv">tsv</option>
            <option value="xml" selected="true">xml</option>
        </param>
    </inputs>
    <outputs>
        <data name="features" format="xml" from_work_dir="results/features" label="${tool.name} on ${on_string}: feature list">
            <expand macro="list_formats"/>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <conditional name="detector">
                <param name="module" value="native"/>
                <section name="parameters">
                    <param name="max_charge" value="5"/>
                </section>
            </conditional>
            <param name="raw" value="run1.mzML.gz" ftype="mzml"/>
            <param name="ids" value="ids.tsv" ftype="tabular"/>
            <section name="matching">
                <param name="fdr" value="0.05"/>
            </section>
            <output name="features" ftype="xml">
                <assert_contents>
                    <has_text_matching expression="(?s)&lt;FeatureList [^&gt;]*run=&quot;run1&quot;.*max_charge\W+(value\W+)?5.*sequence"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

A *feature* is the signal of one ion: its isotope peaks, followed over the time that it elutes.
This tool lists the features of one run, with m/z, retention time (seconds), charge and intensity.

Choose a collection of raw files to get a collection of lists for **mscombo align**. Each run is
named after its dataset, without extensions. Thermo RAW files are read if the server has a .NET
runtime. Convert other vendors' files to mzML first, with msconvert.

## Detectors

- **mzmine**: Link the points above a threshold from scan to scan, for as long as they rise, then fall. (Katajamaa et al. 2006, Bioinformatics 22:634)
- **native**: Mass traces, split into peaks and gathered into isotope envelopes by likelihood.
- **nm-rules**: Signal that stays above M times its m/z channel's baseline for N consecutive scans. (Radulovic et al. 2004, Mol. Cell. Proteomics 3:984)
- **openms-biosaur2**: Link centroids into hills, and co-eluting hills into peptide isotope patterns. (Abdrakhimov et al. 2021, Rapid Commun. Mass Spectrom., e9045)
- **openms-centroided**: Grow features from high-scoring seeds, and fit an averagine and elution model to each. (Weisser et al. 2013, J. Proteome Res. 12:1628)
- **openms-metabo**: Trace masses, split the traces into elution peaks and gather those into isotope patterns. (Kenar et al. 2014, Mol. Cell. Proteomics 13:348)
- **superhirn**: Fit isotope templates to each scan, then cluster the monoisotopic peaks over time. (Mueller et al. 2007, Proteomics 7:3470)
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
        <citation type="doi">10.1002/rcm.9045</citation>
        <citation type="doi">10.1093/bioinformatics/btk039</citation>
        <citation type="doi">10.1074/mcp.M113.031278</citation>
        <citation type="doi">10.1002/pmic.200700057</citation>
        <citation type="bibtex">@misc{mscombo5, title = {{Radulovic et al. 2004, Mol. Cell. Proteomics 3:984}}}</citation>
        <citation type="doi">10.1021/pr300992u</citation>
    </citations>
</tool>
