<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="mscombo"
    summary="How an absent attribute follows from others; these rules stand behind every rule file">
  <!-- Masses are neutral and ions protonated. -->
  <attribute name="mz" formula="mass / where(charge > 0, charge, nan) + proton"/>
  <attribute name="mass" formula="(mz - proton) * where(charge > 0, charge, nan)"/>
  <attribute name="rt" formula="(rt_min + rt_max) / 2"/>
  <attribute name="intensity" formula="height"/>

  <!-- A Gaussian peak, whose bounds lie three standard deviations (1.274 FWHM) from its apex. -->
  <attribute name="rt_width" formula="rt_max - rt_min" unit="s"/>
  <attribute name="rt_width" formula="fwhm * 2.548" unit="s"/>
  <attribute name="fwhm" formula="rt_width / 2.548"/>
  <attribute name="rt_min" formula="rt - rt_width / 2"/>
  <attribute name="rt_max" formula="rt + rt_width / 2"/>
  <attribute name="mz_width" formula="mz_max - mz_min" unit="m/z"/>
</FeatureConversion>
