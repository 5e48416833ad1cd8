<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="sage" extras="drop"
    summary="The lfq.tsv of Sage">
  <recognise columns="peptide|proteins|q_value|spectral_angle"/>

  <attribute name="sequence" column="peptide"/>
  <attribute name="protein" column="proteins"/>
  <!-- Sage writes -1 where it has combined the charge states. -->
  <attribute name="charge" column="charge" missing="-1" default="0"/>
  <attribute name="q_value" column="q_value" type="float"/>
  <attribute name="score" column="score" type="float"/>
  <attribute name="spectral_angle" column="spectral_angle" type="float"/>

  <runs>
    <attribute name="intensity" column="*"/>
  </runs>
</FeatureConversion>
