<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="proteome-discoverer" extras="drop"
    summary="The protein and peptide group exports of Proteome Discoverer">
  <!-- The reader shortens the headings of abundances, which vary with the version, to these. -->
  <recognise columns="Abundances (Normalized): *"/>
  <recognise columns="Abundance: *"/>

  <attribute name="protein" column="Accession|Master Protein Accessions"/>
  <attribute name="sequence" column="Sequence|Annotated Sequence"/>
  <attribute name="description" column="Description" type="string"/>
  <attribute name="peptides" column="Number of Peptides|# Peptides" type="integer"/>
  <attribute name="q_value" column="Exp q-value Combined|Exp. q-value: Combined" type="float"/>
  <attribute name="modifications" column="Modifications" type="string"/>
  <attribute name="contaminant" formula="{Contaminant} == 'True' or {Contaminant} == 'TRUE'"/>
  <drop if="{Master} != 'IsMasterProtein' and {Master} != 'Master Protein'"
      reason="not the master protein of a group"/>

  <runs>
    <attribute name="intensity" column="Abundances (Normalized): *|Abundance: *"/>
  </runs>
</FeatureConversion>
