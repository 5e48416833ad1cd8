<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="diann" extras="drop"
    summary="The main report of DIA-NN">
  <recognise columns="Run|Modified.Sequence|Precursor.Charge|Precursor.Normalised"/>
  <recognise columns="Run|Modified.Sequence|Precursor.Charge|Precursor.Quantity"/>
  <recognise columns="File.Name|Modified.Sequence|Precursor.Charge|Precursor.Quantity"/>

  <attribute name="run" column="Run|File.Name" type="string"/>
  <attribute name="sequence" column="Modified.Sequence"/>
  <attribute name="protein" column="Protein.Group|Protein.Ids"/>
  <attribute name="charge" column="Precursor.Charge"/>
  <attribute name="label" formula="where({Channel} == '', nan, {Channel})" type="string"/>
  <attribute name="mz" column="Precursor.Mz"/>
  <attribute name="rt" column="RT" unit="min"/>
  <attribute name="rt_min" column="RT.Start" unit="min"/>
  <attribute name="rt_max" column="RT.Stop" unit="min"/>
  <attribute name="intensity" column="Precursor.Normalised|Precursor.Quantity"/>
  <attribute name="q_value" column="Q.Value" type="float"/>
  <drop if="{Decoy} == 1" reason="decoys"/>
  <!-- The limit of DIA-NN's own matrices. The report may have been written with a wider one. -->
  <drop if="{Q.Value} > 0.01" reason="a q-value above 0.01"/>
  <drop if="{Global.Q.Value} > 0.01" reason="a global q-value above 0.01"/>
  <drop if="{Lib.Q.Value} > 0.01" reason="a q-value above 0.01 in the library"/>
</FeatureConversion>
