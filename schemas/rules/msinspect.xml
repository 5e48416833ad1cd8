<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="msinspect" holds="list" summary="msInspect's feature table">
  <recognise columns="scan|time|mz|intensity|charge|kl|peaks"/>

  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="time" unit="s"/>
  <attribute name="intensity" column="totalIntensity"/>
  <attribute name="intensity" column="intensity"/>
  <attribute name="charge" column="charge"/>
  <attribute name="height" column="intensity"/>
  <attribute name="isotopes" column="peaks" missing="0"/>
  <attribute name="scans" column="scanCount" type="integer" missing="0"/>
  <attribute name="mass" column="mass" unit="Da" missing="0"/>
  <attribute name="sequence" column="peptide"/>
  <attribute name="protein" column="protein"/>

  <write extension=".msinspect.tsv">
    <column name="scan" default="0"/>
    <column name="time"/>
    <column name="mz"/>
    <column name="accurateMZ" default="false"/>
    <column name="mass"/>
    <column name="intensity" formula="first(height, intensity)"/>
    <column name="intensity"/>
    <column name="charge"/>
    <column name="chargeStates" default="1"/>
    <column name="kl" default="-1"/>
    <column name="background" default="0"/>
    <column name="median" default="0"/>
    <column name="peaks"/>
    <column name="scanFirst" default="0"/>
    <column name="scanLast" default="0"/>
    <column name="scanCount"/>
    <column name="totalIntensity"/>
    <column name="sumSquaresDist" default="0"/>
    <column name="description" default=""/>
  </write>
</FeatureConversion>
