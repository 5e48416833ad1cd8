<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="dinosaur" holds="list"
    summary="The features.tsv of Dinosaur, biosaur2 and OpenMS's Biosaur2">
  <!-- For times in minutes. The format takes dinosaur-seconds where a table has seconds. -->
  <recognise columns="mz|rtApex|rtStart|rtEnd|intensityApex"/>

  <attribute name="mz" column="mz"/>
  <attribute name="rt" column="rtApex" unit="min"/>
  <attribute name="intensity" column="intensitySum"/>
  <attribute name="charge" column="charge"/>
  <attribute name="rt_min" column="rtStart" unit="min"/>
  <attribute name="rt_max" column="rtEnd" unit="min"/>
  <!-- Where its fit fails, Dinosaur writes a negative width. -->
  <attribute name="fwhm" formula="where({fwhm} > 0, {fwhm}, nan)" unit="min"/>
  <attribute name="height" column="intensityApex"/>
  <attribute name="isotopes" column="nIsotopes"/>
  <attribute name="scans" column="nScans" type="integer"/>
  <attribute name="mass" column="mass|massCalib" unit="Da"/>

  <ignore columns="fwhm|mono_hills_scan_lists|mono_hills_intensity_list"/>
</FeatureConversion>
