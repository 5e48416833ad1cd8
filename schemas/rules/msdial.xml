<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="msdial"
    summary="The alignment export of MS-DIAL">
  <!-- The reader finds the runs, by the lines above the header. -->
  <recognise columns="Alignment ID|Average Rt(min)|Average Mz"/>

  <attribute name="mz" column="Average Mz"/>
  <attribute name="rt" column="Average Rt(min)" unit="min"/>
  <attribute name="adduct" column="Adduct type" type="string" missing="null"/>
  <attribute name="formula" column="Formula" type="string" missing="null"/>
  <!-- A name after "no MS2:", "w/o MS2:" or "low score:" is only a suggestion. -->
  <attribute name="sequence" formula="where(startswith({Metabolite name}, 'Unknown')
      or contains({Metabolite name}, 'MS2:') or startswith({Metabolite name}, 'low score:'),
      nan, {Metabolite name})"/>
  <ignore columns="MS1 isotopic spectrum|MS/MS spectrum"/>
</FeatureConversion>
