<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="maxquant" extras="drop"
    summary="The proteinGroups.txt and peptides.txt of MaxQuant">
  <recognise columns="Protein IDs|Majority protein IDs"/>
  <recognise columns="Sequence|Leading razor protein|Unique (Groups)"/>

  <attribute name="protein" column="Majority protein IDs|Proteins"/>
  <attribute name="sequence" column="Sequence"/>
  <attribute name="gene" column="Gene names" type="string"/>
  <attribute name="mass" column="Mass" unit="Da"/>
  <attribute name="peptides" column="Razor + unique peptides" type="integer"/>
  <!-- Named so that it is not taken for the iBAQ of a run. -->
  <attribute name="observable_peptides" column="iBAQ peptides" type="string"/>
  <attribute name="q_value" column="Q-value" type="float"/>
  <attribute name="score" column="Score" type="float"/>
  <attribute name="contaminant" formula="{Potential contaminant} == '+'"/>
  <attribute name="contaminant" formula="{Contaminant} == '+'"/>
  <drop if="{Reverse} == '+'" reason="decoys"/>
  <drop if="{Decoy} == '+'" reason="decoys"/>
  <drop if="{Only identified by site} == '+'" reason="only identified by site"/>

  <runs>
    <attribute name="intensity" column="LFQ intensity *|Intensity *|iBAQ *"/>
  </runs>
</FeatureConversion>
