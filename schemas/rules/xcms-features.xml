<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="xcms-features"
    summary="The grouped features of xcms, and the variableMetadata of Workflow4Metabolomics">
  <!-- The reader tells the runs from the counts of the sample classes. -->
  <recognise columns="mzmed|mzmin|mzmax|rtmed|rtmin|rtmax"/>
  <recognise columns="mzmed|rtmed|npeaks"/>
  <recognise columns="mz|mzmin|mzmax|rt|rtmin|rtmax|npeaks"/>

  <attribute name="name" column="name|Row.names|variableMetadata|column 1" type="string"/>
  <attribute name="mz" column="mzmed|mz|mass_to_charge"/>
  <attribute name="rt" column="rtmed|rt|retention_time" unit="s"/>
  <attribute name="mz_min" column="mzmin"/>
  <attribute name="mz_max" column="mzmax"/>
  <attribute name="rt_min" column="rtmin" unit="s"/>
  <attribute name="rt_max" column="rtmax" unit="s"/>
  <ignore columns="peakidx"/>
</FeatureConversion>
