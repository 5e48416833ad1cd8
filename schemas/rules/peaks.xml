<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="peaks" extras="drop"
    summary="The label-free feature, peptide and protein exports of PEAKS">
  <recognise columns="Accession|* Normalized Area"/>
  <recognise columns="Accession|-10lgP|Area *"/>
  <recognise columns="Accession|-10lgP|* Area"/>
  <recognise columns="Accession|Significance|* Area"/>

  <attribute name="sequence" column="Peptide"/>
  <attribute name="protein" formula="replace({Accession}, ':', ';')"/>
  <attribute name="charge" column="z"/>
  <attribute name="mz" column="m/z"/>
  <attribute name="rt" column="RT mean|RT" unit="min"/>
  <attribute name="score" column="-10lgP" type="float"/>
  <attribute name="quality" column="Quality" type="float"/>
  <attribute name="mean_area" column="Avg. Area" type="float"/>

  <runs>
    <attribute name="intensity" column="* Normalized Area|Area *|* Area"/>
    <attribute name="mz" column="* m/z"/>
    <attribute name="rt" column="* RT mean" unit="min"/>
  </runs>
</FeatureConversion>
