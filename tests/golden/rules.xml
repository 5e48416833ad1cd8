<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="golden-tool" extras="drop" summary="A tool's table">
  <recognise columns="Mass|Z|Apex"/>
  <attribute name="charge" column="Z" default="1"/>
  <attribute name="mz" formula="{Mass} / charge + proton"/>
  <attribute name="rt" column="Apex|Time" unit="min"/>
  <attribute name="scans" column="Scans" type="integer" missing="-1"/>
  <attribute name="protein" formula="part({Hit}, '/', 2)"/>
  <drop if="startswith({Hit}, 'REV')" reason="decoys"/>
  <runs>
    <attribute name="intensity" column="Area *" missing="0"/>
  </runs>
  <write delimiter="comma" extension=".golden.csv">
    <column name="Z"/>
    <column name="Apex"/>
    <column name="Twice" formula="2 * mz"/>
    <column name="Kind" default="peak"/>
  </write>
</FeatureConversion>
