<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="mzmine3" holds="list matrix"
    summary="The full CSV export of MZmine 3 and later">
  <recognise columns="mz|rt|datafile:*:area"/>
  <recognise columns="mz|rt|datafile:*:height"/>

  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rt" unit="min"/>
  <attribute name="charge" column="charge"/>
  <attribute name="rt_min" column="rt_range:min" unit="min"/>
  <attribute name="rt_max" column="rt_range:max" unit="min"/>
  <attribute name="mz_min" column="mz_range:min"/>
  <attribute name="mz_max" column="mz_range:max"/>

  <runs>
    <attribute name="intensity" column="datafile:*:area|datafile:*:height" missing="0"/>
    <attribute name="mz" column="datafile:*:mz"/>
    <attribute name="rt" column="datafile:*:rt" unit="min"/>
    <attribute name="charge" column="datafile:*:charge"/>
    <attribute name="height" column="datafile:*:height"/>
    <attribute name="rt_min" column="datafile:*:rt_range:min" unit="min"/>
    <attribute name="rt_max" column="datafile:*:rt_range:max" unit="min"/>
    <attribute name="mz_min" column="datafile:*:mz_range:min"/>
    <attribute name="mz_max" column="datafile:*:mz_range:max"/>
    <attribute name="fwhm" column="datafile:*:fwhm" unit="min"/>
    <attribute name="origin" type="string"
        formula="where({datafile:*:feature_state} == 'ESTIMATED', 'requantified', 'detected')"/>
  </runs>
</FeatureConversion>
