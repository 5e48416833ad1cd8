<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="mzmine" holds="list matrix"
    summary="The CSV export of MZmine 2, and the legacy and GNPS exports of later versions">
  <recognise columns="row m/z|row retention time|* Peak area"/>
  <recognise columns="row m/z|row retention time|* Peak height"/>
  <recognise columns="row m/z|row retention time|* Feature area"/>
  <recognise columns="row m/z|row retention time|* Feature height"/>

  <attribute name="mz" column="row m/z"/>
  <attribute name="rt" column="row retention time" unit="min"/>
  <attribute name="charge" column="row charge"/>
  <attribute name="sequence" column="row identity (main ID)|row identity"/>
  <!-- Each line ends with a delimiter. -->
  <ignore columns="column *"/>

  <runs>
    <attribute name="intensity" missing="0"
        column="* Peak area|* Feature area|* Peak height|* Feature height"/>
    <attribute name="mz" column="* Peak m/z|* Feature m/z" missing="0"/>
    <attribute name="rt" column="* Peak RT|* Feature RT" unit="min" missing="0"/>
    <attribute name="charge" column="* Peak charge|* Feature charge"/>
    <attribute name="height" column="* Peak height|* Feature height" missing="0"/>
    <attribute name="rt_min" column="* Peak RT start|* Feature RT start" unit="min" missing="0"/>
    <attribute name="rt_max" column="* Peak RT end|* Feature RT end" unit="min" missing="0"/>
    <attribute name="mz_min" column="* Peak m/z min|* Feature m/z min" missing="0"/>
    <attribute name="mz_max" column="* Peak m/z max|* Feature m/z max" missing="0"/>
    <attribute name="fwhm" column="* Peak FWHM|* Feature FWHM" unit="min" missing="0"/>
    <attribute name="origin" type="string"
        formula="where({* Peak status} == 'ESTIMATED', 'requantified', 'detected')"/>
    <attribute name="origin" type="string"
        formula="where({* Feature status} == 'ESTIMATED', 'requantified', 'detected')"/>
  </runs>

  <write delimiter="comma" extension=".mzmine.csv">
    <column name="row ID" formula="line()"/>
    <column name="row m/z"/>
    <column name="row retention time"/>
    <column name="row charge"/>
    <column name="row identity (main ID)" default=""/>
    <column name="* Peak status"
        formula="where(missing(intensity), 'UNKNOWN', where(origin == 'detected', 'DETECTED', 'ESTIMATED'))"/>
    <column name="* Peak status" formula="where(missing(intensity), 'UNKNOWN', 'DETECTED')"
        default="UNKNOWN"/>
    <column name="* Peak m/z"/>
    <column name="* Peak RT"/>
    <column name="* Peak RT start"/>
    <column name="* Peak RT end"/>
    <column name="* Peak height"/>
    <column name="* Peak area"/>
  </write>
</FeatureConversion>
