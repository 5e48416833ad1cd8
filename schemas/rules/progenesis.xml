<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="progenesis" extras="drop"
    summary="The feature, compound and protein exports of Progenesis">
  <!-- The reader puts the name of each block before the names of its runs. -->
  <recognise columns="Normalized abundance: *"/>
  <recognise columns="Raw abundance: *"/>

  <attribute name="feature" column="#|Compound" type="string"/>
  <attribute name="mz" column="m/z"/>
  <attribute name="rt" column="Retention time (min)" unit="min"/>
  <attribute name="charge" column="Charge"/>
  <attribute name="protein" column="Accession|Protein"/>
  <attribute name="sequence" column="Sequence|Accepted Compound ID"/>
  <attribute name="modifications" type="string"
      column="Variable modifications ([position] description)|Modifications"/>
  <attribute name="description" column="Description|Accepted Description" type="string"/>
  <attribute name="peptides" column="Peptide count" type="integer"/>
  <attribute name="score" column="Score|Confidence score" type="float" missing="---"/>
  <drop if="{Included} == 'no'" reason="excluded in Progenesis"/>

  <runs>
    <attribute name="intensity" column="Normalized abundance: *|Raw abundance: *"/>
    <attribute name="rt" column="Sample retention time (min): *" unit="min"/>
  </runs>
</FeatureConversion>
