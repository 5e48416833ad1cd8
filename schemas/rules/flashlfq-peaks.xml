<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="flashlfq-peaks" extras="drop"
    summary="The QuantifiedPeaks.tsv of FlashLFQ and MetaMorpheus">
  <recognise columns="File Name|Full Sequence|Peak intensity|Peak RT Apex"/>

  <attribute name="run" column="File Name" type="string"/>
  <attribute name="sequence" column="Full Sequence"/>
  <attribute name="protein" column="Protein Group"/>
  <!-- The intensity is that of the strongest charge state, which need not be the one identified. -->
  <attribute name="charge" formula="first({Peak Charge}, {Precursor Charge})"/>
  <attribute name="charge" column="Peak Charge|Precursor Charge"/>
  <!-- Theoretical MZ is that of the identified charge, and Peak MZ may be that of an isotope. -->
  <attribute name="mz" formula="where(charge == {Precursor Charge}, {Theoretical MZ},
      ({Theoretical MZ} - proton) * {Precursor Charge} / charge + proton)"/>
  <attribute name="mz" column="Theoretical MZ"/>
  <attribute name="rt" column="Peak RT Apex" unit="min"/>
  <attribute name="rt_min" column="Peak RT Start" unit="min"/>
  <attribute name="rt_max" column="Peak RT End" unit="min"/>
  <attribute name="intensity" column="Peak intensity"/>
  <attribute name="identity_origin"
      formula="where(startswith({Peak Detection Type}, 'MBR'), 'transferred', 'measured')"/>
  <drop if="{Full Sequences Mapped} > 1" reason="peaks that several peptides claim"/>
  <drop if="{Decoy Peptide} == 'True' or {Decoy Peptide} == 'TRUE'" reason="decoys"/>
  <drop if="{Random RT} == 'True' or {Random RT} == 'TRUE'" reason="decoy transfers"/>
  <!-- The file lists every candidate. This is FlashLFQ's default limit for its other tables. -->
  <drop if="startswith({Peak Detection Type}, 'MBR') and {PIP Q-Value} >= 0.05"
      reason="transfers with a q-value of 0.05 or more"/>
</FeatureConversion>
