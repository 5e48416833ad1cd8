<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="masscube" holds="list matrix"
    summary="The aligned feature table of MassCube, and its table of a single file">
  <recognise columns="m/z|RT|is_isotope|is_in_source_fragment|InChIKey"/>

  <attribute name="mz" column="m/z"/>
  <attribute name="rt" column="RT" unit="min"/>
  <attribute name="charge" column="charge"/>
  <!-- The other modes of search find similar compounds, or go by m/z and time alone. -->
  <attribute name="sequence"
      formula="where(startswith({search_mode}, 'identity'), {annotation}, nan)"/>
  <attribute name="p_value" column="t_test_p|ANOVA_p" type="float"/>
  <!-- Only the table of a single file has these. -->
  <attribute name="intensity" column="peak_area"/>
  <attribute name="height" column="peak_height"/>
  <attribute name="rt_min" column="RT_start" unit="min"/>
  <attribute name="rt_max" column="RT_end" unit="min"/>
  <ignore columns="isotopes|peak_shape|MS2|matched_MS2"/>

  <runs after="InChIKey|database|fill_percentage|alignment_reference">
    <attribute name="intensity" column="*" missing="0"/>
  </runs>
</FeatureConversion>
