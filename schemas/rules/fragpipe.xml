<?xml version="1.0" encoding="UTF-8"?>
<FeatureConversion version="1.0" name="fragpipe" extras="drop"
    summary="The combined ion, peptide and protein tables of FragPipe">
  <recognise columns="Protein|Protein ID|Entry Name|* Intensity"/>
  <recognise columns="Sequence|Charge States|Protein|Protein ID|* Intensity"/>

  <attribute name="sequence" formula="first({Modified Sequence}, {Peptide Sequence})"/>
  <attribute name="sequence" column="Modified Sequence|Peptide Sequence|Sequence"/>
  <attribute name="protein" column="Protein"/>
  <attribute name="other_proteins" column="Mapped Proteins|Indistinguishable Proteins" type="string"/>
  <attribute name="gene" column="Gene|Gene Name" type="string"/>
  <attribute name="charge" column="Charge"/>
  <attribute name="mz" column="M/Z"/>
  <attribute name="compensation_voltage" column="Compensation Voltage" type="string"/>
  <attribute name="peptides" column="Combined Total Peptides" type="integer"/>
  <attribute name="probability" column="Protein Probability" type="float"/>

  <runs>
    <attribute name="intensity" column="* MaxLFQ Intensity|* Razor Intensity|* Intensity"/>
    <attribute name="rt" column="* Apex Retention Time" unit="s" missing="0"/>
    <attribute name="identity_origin"
        formula="where({* Match Type} == 'MBR', 'transferred', 'measured')"/>
  </runs>
</FeatureConversion>
