<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="alphapept" extras="drop"
    summary="The results_peptides.csv of AlphaPept">
  <recognise columns="shortname|sequence|charge|ms1_int_*"/>
  <recognise columns="shortname|sequence|charge|int_sum"/>

  <attribute name="run" column="shortname" type="string"/>
  <attribute name="sequence" column="sequence"/>
  <attribute name="protein" column="protein_group|protein"/>
  <attribute name="charge" column="charge"/>
  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rt_apex|rt" unit="min"/>
  <attribute name="rt_min" column="rt_start" unit="min"/>
  <attribute name="rt_max" column="rt_end" unit="min"/>
  <!-- Only the quantity that the user chose has a twin after delayed normalisation. -->
  <attribute name="intensity" column="ms1_int_sum_apex_dn|ms1_int_sum_area_dn|ms1_int_max_apex_dn|
      ms1_int_max_area_dn|ms1_int_sum_dn|ms1_int_apex_dn|int_sum_dn|int_apex_dn"/>
  <attribute name="intensity" column="ms1_int_sum_apex|ms1_int_sum|int_sum"/>
  <attribute name="q_value" column="q_value" type="float"/>
  <attribute name="identity_origin" formula="where({type} == 'matched', 'transferred', 'measured')"/>
  <drop if="{decoy} == 'True' or {decoy} == 'TRUE' or {decoy} == 'true'" reason="decoys"/>
  <drop if="endswith({sequence}, '_decoy')" reason="decoys"/>
</FeatureConversion>
