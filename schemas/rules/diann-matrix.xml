<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="diann-matrix" extras="drop"
    summary="The pg_matrix and pr_matrix of DIA-NN">
  <recognise columns="Protein.Group|Protein.Names|Genes"/>
  <recognise columns="Protein.Group|First.Protein.Description"/>
  <recognise columns="Protein.Group|Modified.Sequence|Precursor.Id"/>

  <attribute name="protein" column="Protein.Group"/>
  <attribute name="gene" column="Genes" type="string"/>
  <attribute name="description" column="First.Protein.Description" type="string"/>
  <attribute name="peptides" column="N.Sequences" type="integer"/>
  <attribute name="sequence" column="Modified.Sequence"/>
  <attribute name="charge" column="Precursor.Charge"/>

  <runs after="Protein.Ids|Protein.Names|Genes|First.Protein.Description|N.Proteotypic.Sequences|
      Proteotypic|Stripped.Sequence|Precursor.Id">
    <attribute name="intensity" column="*"/>
  </runs>
</FeatureConversion>
