<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="proteios" extras="drop"
    summary="The feature intensity report of Proteios">
  <recognise columns="Cluster ID|Peptide Sequence|Average RT|Average m/z"/>

  <attribute name="feature" column="Cluster ID" type="string"/>
  <attribute name="sequence" column="Peptide Sequence"/>
  <attribute name="protein" column="External IDs"/>
  <attribute name="charge" column="Charge"/>
  <attribute name="mz" column="Average m/z"/>
  <attribute name="rt" column="Average RT" unit="min"/>

  <runs>
    <attribute name="intensity" column="*"/>
  </runs>
</FeatureConversion>
