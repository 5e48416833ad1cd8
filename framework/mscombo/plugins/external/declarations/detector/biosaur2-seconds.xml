<?xml version="1.0" encoding="UTF-8"?>
<!-- biosaur2 copies the times of its mzML file, whatever their unit. Ours are in seconds. -->
<FeatureConversion version="1.0" name="biosaur2-seconds" holds="list"
    summary="The features.tsv of biosaur2, from an mzML file with times in seconds">
  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rtApex" unit="s"/>
  <attribute name="intensity" column="intensitySum"/>
  <attribute name="charge" column="charge"/>
  <attribute name="rt_min" column="rtStart" unit="s"/>
  <attribute name="rt_max" column="rtEnd" unit="s"/>
  <attribute name="height" column="intensityApex"/>
  <attribute name="isotopes" column="nIsotopes"/>
  <attribute name="scans" column="nScans" type="integer"/>

  <ignore columns="mono_hills_scan_lists|mono_hills_intensity_list"/>
</FeatureConversion>
