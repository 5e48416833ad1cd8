<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="proline" extras="drop"
    summary="The protein sets of a Proline export">
  <recognise columns="protein_set_id|accession|abundance_*"/>
  <recognise columns="protein_set_id|accession|raw_abundance_*"/>

  <attribute name="protein" column="accession"/>
  <attribute name="sequence" column="sequence"/>
  <attribute name="description" column="description" type="string"/>
  <attribute name="peptides" column="#peptides" type="integer"/>
  <attribute name="score" column="protein_set_score" type="float"/>
  <drop if="{is_validated} == 'false' or {is_validated} == 'FALSE'" reason="not validated"/>

  <runs>
    <attribute name="intensity" column="abundance_*|raw_abundance_*"/>
  </runs>
</FeatureConversion>
