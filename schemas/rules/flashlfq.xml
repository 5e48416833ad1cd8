<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="flashlfq" extras="drop"
    summary="The QuantifiedPeptides.tsv and QuantifiedProteins.tsv of FlashLFQ">
  <recognise columns="Protein Groups|Organism|Intensity_*"/>

  <attribute name="sequence" column="Sequence"/>
  <attribute name="protein" column="Protein Groups"/>
  <attribute name="gene" column="Gene Names|Gene Name" type="string"/>

  <runs>
    <attribute name="intensity" column="Intensity_*"/>
  </runs>
</FeatureConversion>
