<!-- Written by `mscombo galaxy export`. Do not edit. -->
<tool id="mscombo_align" name="mscombo align" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>matches the features of several runs into one matrix</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <expand macro="requirements"/>
    <expand macro="version"/>
    <command detect_errors="exit_code"><![CDATA[mscombo galaxy job align '$form' --slots "\${GALAXY_SLOTS:-1}"]]></command>
    <expand macro="form"/>
    <inputs>
        <expand macro="aligner"/>
        <param name="lists" type="data_collection" collection_type="list" format="featurexml,xml,parquet,mztab,mztab2,tabular,tsv,csv,xlsx,txt,consensusxml" label="Feature lists" help="Give one for each run; whole matrices may be among them."/>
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
        <param name="ids" type="data_collection" collection_type="list" format="pepxml,mzid,idxml,xml,tabular,tsv,csv,xlsx,txt" optional="true" label="Identifications" help="These are search results as pepXML, mzIdentML, idXML or a table. Files are matched to runs by name, or else in order."/>
        <expand macro="matching"/>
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
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <conditional name="aligner">
                <param name="module" value="mzmine-join"/>
            </conditional>
            <param name="lists">
                <collection type="list">
                    <element name="Bob's run 1; x" value="list1.tsv" ftype="tabular"/>
                    <element name="low_2" value="list2.tsv" ftype="tabular"/>
                    <element name="low_3" value="list3.tsv" ftype="tabular"/>
                    <element name="high_1" value="list4.tsv" ftype="tabular"/>
                    <element name="high_2" value="list5.tsv" ftype="tabular"/>
                    <element name="high_3" value="list6.tsv" ftype="tabular"/>
                </collection>
            </param>
            <param name="to" value="tsv"/>
            <output name="result" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tBob's run 1; x\t"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
## What it does

The same ion elutes at slightly different times in different runs. This tool corrects that drift
and puts the features of one ion in one row. The result is a *matrix*, with a column for each run.

The lists may come from **mscombo detect** or another program. Each run is named after its element
of the collection, without extensions.

## Aligners

- **mzmine-join**: Join each run to a growing master list, best pairs first, without correcting drift. (Pluskal et al. 2010, BMC Bioinformatics 11:395)
- **mzmine-ransac**: Correct each run's drift from the master list by RANSAC and a polynomial, then join it. (Pluskal et al. 2010, BMC Bioinformatics 11:395)
- **native**: Correct drift and mass error without a reference run, and link features by their odds.
- **openms-kd**: Correct drift by LOWESS on unambiguous groups, then link neighbours through a k-d tree. (Röst et al. 2016, Nat. Methods 13:741)
- **openms-qt**: Correct drift linearly by pose clustering, then link by quality-threshold clustering. (Lange et al. 2007, Bioinformatics 23:i273; Weisser et al. 2013, J. Proteome Res. 12:1628)
- **proteios**: Align the most similar runs in pairs, with tolerances that each pair's landmarks give. (Sandin et al. 2013, Mol. Cell. Proteomics 12:1407)
- **superhirn**: Merge the most similar runs first, each time correcting drift by iterative LOWESS. (Mueller et al. 2007, Proteomics 7:3470)
- **warp2d**: Warp each run to a reference for the greatest peak overlap, then match from the tallest down. (Suits et al. 2008, Anal. Chem. 80:3095)
]]></help>
    <citations>
        <citation type="bibtex">@misc{mscombo0, title = {{mscombo: finding the label-free LC-MS workflow for your data}}}</citation>
        <citation type="doi">10.1093/bioinformatics/btm209</citation>
        <citation type="doi">10.1002/pmic.200700057</citation>
        <citation type="doi">10.1186/1471-2105-11-395</citation>
        <citation type="doi">10.1038/nmeth.3959</citation>
        <citation type="doi">10.1074/mcp.O112.021907</citation>
        <citation type="bibtex">@misc{mscombo6, title = {{Suits et al. 2008, Anal. Chem. 80:3095}}}</citation>
        <citation type="doi">10.1021/pr300992u</citation>
    </citations>
</tool>
