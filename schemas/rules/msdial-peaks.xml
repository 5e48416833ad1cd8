<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="msdial-peaks" holds="list"
    summary="The peak list that MS-DIAL exports for one run">
  <recognise columns="Precursor m/z|RT (min)|RT left(min)|Height|Area"/>

  <attribute name="mz" column="Precursor m/z"/>
  <attribute name="rt" column="RT (min)" unit="min"/>
  <attribute name="intensity" column="Area"/>
  <attribute name="height" column="Height"/>
  <attribute name="rt_min" column="RT left(min)" unit="min"/>
  <attribute name="rt_max" column="RT right (min)" unit="min"/>
  <!-- A name after "no MS2:", "w/o MS2:" or "low score:" is only a suggestion. -->
  <attribute name="sequence" formula="where(startswith({Name}, 'Unknown')
      or contains({Name}, 'MS2:') or startswith({Name}, 'low score:'),
      nan, {Name})"/>
  <attribute name="sequence" formula="where(startswith({Title}, 'Unknown')
      or contains({Title}, 'MS2:') or startswith({Title}, 'low score:'),
      nan, {Title})"/>
  <ignore columns="Model masses|MS1 isotopes|MSMS spectrum"/>
</FeatureConversion>
