<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="alphapept-proteins" extras="drop"
    summary="The results_proteins.csv of AlphaPept">
  <!-- The reader gives the first column, which has no heading, this one. -->
  <recognise columns="protein_group|*_LFQ"/>

  <attribute name="protein" column="protein_group"/>

  <runs>
    <attribute name="intensity" column="*_LFQ"/>
  </runs>
</FeatureConversion>
