<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="proteinquantifier" extras="drop"
    summary="The peptide and protein tables of OpenMS ProteinQuantifier">
  <recognise columns="protein|n_proteins|abundance_*"/>

  <attribute name="protein" formula="replace({protein}, '/', ';')"/>
  <attribute name="sequence" column="peptide"/>
  <attribute name="charge" column="charge"/>
  <attribute name="fraction" column="fraction" missing="all"/>
  <attribute name="peptides" column="n_peptides" type="integer"/>
  <attribute name="score" column="protein_score" type="float"/>

  <runs>
    <attribute name="intensity" column="abundance_*"/>
  </runs>
</FeatureConversion>
