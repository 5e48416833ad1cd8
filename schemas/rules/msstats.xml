<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="msstats" extras="drop"
    summary="The long table that MSstats takes">
  <recognise columns="ProteinName|PeptideSequence|Run|Intensity"/>
  <recognise columns="ProteinName|PeptideModifiedSequence|Run|Intensity"/>

  <!-- OpenMS numbers the runs, and names their files under Reference. -->
  <attribute name="run" column="Reference|Run" type="string"/>
  <attribute name="protein" column="ProteinName"/>
  <attribute name="sequence" column="PeptideModifiedSequence|PeptideSequence"/>
  <attribute name="charge" column="PrecursorCharge"/>
  <attribute name="fragment" column="FragmentIon" type="string" missing="NA"/>
  <attribute name="fragment_charge" column="ProductCharge" type="string" missing="NA|0"/>
  <attribute name="label" column="IsotopeLabelType" type="string" missing="L|light|NA"/>
  <attribute name="intensity" column="Intensity"/>

  <write delimiter="comma">
    <column name="ProteinName"/>
    <column name="PeptideSequence"/>
    <column name="PrecursorCharge" default="0"/>
    <column name="FragmentIon" default="NA"/>
    <column name="ProductCharge" default="NA"/>
    <column name="IsotopeLabelType" default="L"/>
    <column name="Condition" formula="group" default="NA"/>
    <column name="BioReplicate" formula="run"/>
    <column name="Run"/>
    <column name="Intensity" default="NA"/>
  </write>
</FeatureConversion>
