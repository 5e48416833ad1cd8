<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="asari" holds="list matrix"
    summary="The feature tables of asari">
  <recognise columns="mz|rtime|rtime_left_base|rtime_right_base"/>

  <attribute name="name" column="id_number|id" type="string"/>
  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rtime" unit="s"/>
  <attribute name="rt_min" column="rtime_left_base" unit="s"/>
  <attribute name="rt_max" column="rtime_right_base" unit="s"/>

  <runs after="rtime_right_base|parent_masstrack_id|peak_area|height|cSelectivity|
      goodness_fitting|snr|detection_counts">
    <attribute name="intensity" column="*" missing="0"/>
  </runs>
</FeatureConversion>
