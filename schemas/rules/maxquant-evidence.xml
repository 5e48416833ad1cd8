<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="maxquant-evidence" extras="drop"
    summary="The evidence.txt of MaxQuant">
  <recognise columns="Raw file|Modified sequence|Calibrated retention time|Intensity"/>

  <attribute name="run" column="Raw file" type="string"/>
  <attribute name="sequence" column="Modified sequence"/>
  <attribute name="protein" column="Proteins|Leading proteins"/>
  <attribute name="charge" column="Charge"/>
  <attribute name="mz" column="m/z"/>
  <attribute name="rt" column="Retention time" unit="min"/>
  <attribute name="rt_aligned" column="Calibrated retention time" unit="min"/>
  <attribute name="intensity" column="Intensity"/>
  <attribute name="isotopes" column="Number of isotopic peaks"/>
  <attribute name="identity_origin"
      formula="where(contains({Type}, 'MATCH'), 'transferred', 'measured')"/>
  <attribute name="contaminant" formula="{Potential contaminant} == '+'"/>
  <attribute name="contaminant" formula="{Contaminant} == '+'"/>
  <drop if="{Reverse} == '+'" reason="decoys"/>
  <drop if="{Decoy} == '+'" reason="decoys"/>
</FeatureConversion>
