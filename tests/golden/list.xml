<?xml version='1.0' encoding='UTF-8'?>
<FeatureList version="1.0" run="a" fraction="F1">
<provenance>
  <input name="a.mzML" sha256="0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"/>
  <module kind="detector" name="x" version="1">
    <parameter name="n" value="2"/>
    <parameter name="noise" value="null"/>
  </module>
</provenance>
<traits mz_tolerance="5" typical_mz="5" peak_width="12.5" scan_interval="0.5" noise="100"/>
<features count="2">
  <attribute key="mz" name="mz" type="float" unit="m/z"/>
  <attribute key="rt" name="rt" type="float" unit="s"/>
  <attribute key="intensity" name="intensity" type="float"/>
  <attribute key="charge" name="charge" type="integer"/>
  <attribute key="sequence" name="sequence" type="string"/>
  <attribute key="protein" name="protein" type="string"/>
  <attribute key="_6" name="drift time" type="float" unit="ms"/>
  <attribute key="scans" name="scans" type="integer"/>
  <attribute key="saturated" name="saturated" type="boolean"/>
  <attribute key="note" name="note" type="string"/>
  <feature mz="500.25" rt="600.5" intensity="1500000" charge="2" sequence="PEM[Oxidation]K" protein="P1;P2" _6="21.5" saturated="true" note="=1+1 &lt;&quot;é&quot;&gt;"/>
  <feature mz="800.125" rt="1200" intensity="42" charge="0" scans="7" saturated="false" note="plain"/>
</features>
<identifications count="1">
  <attribute key="sequence" name="sequence" type="string"/>
  <attribute key="charge" name="charge" type="integer"/>
  <attribute key="mz" name="mz" type="float" unit="m/z"/>
  <attribute key="rt" name="rt" type="float" unit="s"/>
  <identification sequence="PEM[Oxidation]K" charge="2" mz="500.25" rt="598"/>
</identifications>
</FeatureList>
