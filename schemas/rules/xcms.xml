<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="xcms" holds="list"
    summary="The peak table of xcms, from chromPeaks() or peaks()">
  <recognise columns="mz|mzmin|mzmax|rt|rtmin|rtmax|into"/>

  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rt" unit="s"/>
  <attribute name="intensity" column="into"/>
  <attribute name="mz_min" column="mzmin"/>
  <attribute name="mz_max" column="mzmax"/>
  <attribute name="rt_min" column="rtmin" unit="s"/>
  <attribute name="rt_max" column="rtmax" unit="s"/>
  <attribute name="height" column="maxo"/>
  <attribute name="run" column="run|sample" type="string"/>
</FeatureConversion>
