<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="flashlfq-peaks" extras="drop"
    summary="The QuantifiedPeaks.tsv of FlashLFQ and MetaMorpheus">
  <recognise columns="File Name|Full Sequence|Peak intensity|Peak RT Apex"/>

  <attribute name="run" column="File Name" type="string"/>
  <attribute name="sequence" column="Full Sequence"/>
  <attribute name="protein" column="Protein Group"/>
  <attribute name="charge" column="Precursor Charge"/>
  <!-- Peak MZ may be that of another isotope or charge state. -->
  <attribute name="mz" column="Theoretical MZ"/>
  <attribute name="rt" column="Peak RT Apex" unit="min"/>
  <attribute name="rt_min" column="Peak RT Start" unit="min"/>
  <attribute name="rt_max" column="Peak RT End" unit="min"/>
  <attribute name="intensity" column="Peak intensity"/>
  <attribute name="identity_origin"
      formula="where({Peak Detection Type} == 'MBR', 'transferred', 'measured')"/>
  <drop if="{Full Sequences Mapped} > 1" reason="peaks that several peptides claim"/>
  <drop if="{Decoy Peptide} == 'True' or {Decoy Peptide} == 'TRUE'" reason="decoys"/>
  <drop if="{Random RT} == 'True' or {Random RT} == 'TRUE'" reason="decoy transfers"/>
</FeatureConversion>
