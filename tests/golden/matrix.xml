<?xml version='1.0' encoding='UTF-8'?>
<FeatureMatrix version="1.0" scale="log2">
<provenance>
  <input name="a.mzML" sha256="0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"/>
  <module kind="detector" name="x" version="1">
    <parameter name="n" value="2"/>
    <parameter name="noise" value="null"/>
  </module>
</provenance>
<runs>
  <run name="a"/>
  <run name="mass"/>
</runs>
<rows count="2">
  <attribute key="mz" name="mz" type="float" unit="m/z"/>
  <attribute key="rt" name="rt" type="float" unit="s"/>
  <attribute key="charge" name="charge" type="integer"/>
  <attribute key="sequence" name="sequence" type="string"/>
  <attribute key="protein" name="protein" type="string"/>
  <attribute key="_5" name="drift time" type="float" unit="ms"/>
  <row mz="500.25" rt="600.5" charge="2" sequence="PEM[Oxidation]K" protein="P1;P2" _5="21.5">10 11.5</row>
  <row mz="800.125" rt="1200" charge="0">NaN 4</row>
</rows>
<members count="3">
  <attribute key="row" name="row" type="integer"/>
  <attribute key="run" name="run" type="integer"/>
  <attribute key="mz" name="mz" type="float" unit="m/z"/>
  <attribute key="rt" name="rt" type="float" unit="s"/>
  <attribute key="charge" name="charge" type="integer"/>
  <attribute key="intensity" name="intensity" type="float"/>
  <attribute key="origin" name="origin" type="string"/>
  <attribute key="rt_aligned" name="rt_aligned" type="float" unit="s"/>
  <member row="0" run="0" mz="500.24" rt="590" charge="2" intensity="1024" origin="detected" rt_aligned="600"/>
  <member row="0" run="1" mz="500.26" rt="611" charge="2" intensity="3000" origin="requantified" rt_aligned="601"/>
  <member row="1" run="1" mz="800.125" rt="1210" charge="0" intensity="16" origin="imputed" rt_aligned="1200"/>
</members>
</FeatureMatrix>
