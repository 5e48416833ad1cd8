"""Small files in other programs' layouts, all made up. `¦` stands for a tab."""

TABLES = {
    "typed.csv": """Export of run a;;;
m/z;Retention time;Area;z
;min;;
500,25;10,5;1.500.000;2+
"800,125";20;42;n/a
""",
    "dinosaur": """mz¦charge¦rtStart¦rtApex¦rtEnd¦fwhm¦nIsotopes¦mass¦intensityApex¦intensitySum
500.25¦2¦9.5¦10¦10.5¦0.2¦3¦998.5¦100¦900
""",
    "msinspect": """# a comment
scan¦time¦mz¦mass¦intensity¦charge¦kl¦peaks¦scanCount¦totalIntensity¦peptide
7¦600¦500.25¦998.5¦100¦2¦0.1¦3¦9¦900¦AK
""",
    "mzmine": """row ID,row m/z,row retention time,a.mzML Peak status,a.mzML Peak RT,\
a.mzML Peak area,b.mzML Peak status,b.mzML Peak RT,b.mzML Peak area
1,500.25,10.5,DETECTED,10.4,900,ESTIMATED,10.6,800
""",
    "mzmine3": """id,mz,rt,charge,datafile:a.mzML:rt,datafile:a.mzML:area,datafile:b.mzML:area
1,500.25,10.5,2,10.4,900,800
""",
    "xcms": """mz,mzmin,mzmax,rt,rtmin,rtmax,into,maxo,sample
500.25,500.2,500.3,600,590,610,900,100,1
""",
    "xcms-features": """mzmed,rtmed,npeaks,KO,a.mzML,b.mzML
500.25,600,2,2,900,NA
""",
    "asari": """id_number¦mz¦rtime¦rtime_left_base¦rtime_right_base¦snr¦a¦b
F0¦200.1¦300¦290¦310¦9¦900¦0
""",
    "masscube": """m/z¦RT¦is_isotope¦is_in_source_fragment¦search_mode¦annotation¦InChIKey¦a¦b
200.1¦5¦False¦False¦identity_search¦Valine¦KZ¦900¦0
""",
    "msdial": """¦¦¦Class¦KO¦KO¦NA¦NA
¦¦¦Batch ID¦1¦1¦Average¦Stdev
Alignment ID¦Average Rt(min)¦Average Mz¦Metabolite name¦a¦b¦KO¦KO
0¦5¦200.1¦Valine¦900¦0¦450¦636
""",
    "msdial-peaks": """Name¦RT left(min)¦RT (min)¦Precursor m/z¦Height¦Area
Valine¦4.5¦5¦200.1¦70¦900
""",
    "diann": """Run¦Protein.Group¦Modified.Sequence¦Precursor.Charge¦RT¦Q.Value¦Precursor.Quantity
a¦P1¦AC(UniMod:4)K¦2¦5¦0.001¦900
""",
    "diann-matrix": """Protein.Group¦Protein.Names¦Genes¦N.Sequences¦/x/a.raw¦/x/b.raw
P1¦X¦G¦3¦900¦800
""",
    "alphapept": """shortname,protein,sequence,charge,decoy,ms1_int_sum_apex_dn
a,P1,acCoxMK,2.0,False,900
""",
    "alphapept-proteins": """,a_LFQ,b_LFQ,a,b
P1,500,600,700,800
""",
    "maxquant": """Protein IDs¦Majority protein IDs¦Intensity a¦Intensity b¦Reverse¦Q-value
P1;P2¦P1¦100¦0¦¦0.01
REV__P3¦REV__P3¦5¦6¦+¦1
""",
    "maxquant-evidence": """Raw file¦Modified sequence¦Proteins¦Charge¦m/z¦Retention time¦\
Calibrated retention time¦Intensity¦Type¦PEP
a¦_AM(ox)K_¦P1¦2¦183.1¦10.5¦10.4¦900¦MULTI-MSMS¦0.001
b¦_AM(ox)K_¦P1¦2¦183.1¦10.3¦10.4¦800¦MULTI-MATCH¦
""",
    "progenesis": """¦¦¦¦Normalised abundance¦¦¦¦¦
¦¦¦¦A¦B¦¦¦¦
#¦m/z¦Retention time (min)¦Charge¦a¦b¦Score¦Protein¦Sequence¦Variable modifications
1¦500.1¦10¦2¦100¦200¦20¦P1¦AMK¦[2] Oxidation (M)
1¦500.1¦10¦2¦100¦200¦50¦P2¦GGK¦
""",
    "peaks": """Peptide¦-10lgP¦Area a¦Area b¦Group 1 Area¦Accession
AM(+15.99)K¦9¦100¦200¦3¦P1:P2
""",
    "proteios": """File¦¦¦¦¦¦a.mzML¦b.mzML
Cluster ID¦Peptide Sequence¦External IDs¦Charge¦Average RT¦Average m/z¦a¦b
1¦AMK 15.99492@M2¦P1¦2¦10.5¦183.1¦100¦200
""",
    "proteinquantifier": """# Files/samples associated with abundance values: 1: 'a.mzML', 2: 'b'
"protein"¦"n_proteins"¦"n_peptides"¦"abundance_1"¦"abundance_2"
"P1/P2"¦2¦13¦5.5e07¦0
""",
    "proteome-discoverer": """Annotated Sequence¦Modifications¦Master Protein Accessions¦\
Abundance: F1: Sample¦Abundance: F2: Control
[K].MAMK.[A]¦2xOxidation [M1; M3]¦P1; P2¦100¦200
""",
    "proline": """protein_set_id¦accession¦abundance_a¦abundance_b
1¦P1¦100¦200
""",
    "fragpipe": """Protein¦Protein ID¦Entry Name¦a Intensity¦b Intensity
sp|P1|X¦P1¦X¦100¦200
""",
    "sage": """peptide¦charge¦proteins¦q_value¦spectral_angle¦a.mzML¦b.mzML
AK¦2¦P1¦0¦1¦200¦300
""",
    "flashlfq": """Sequence¦Protein Groups¦Organism¦Intensity_a¦Detection Type_a
AK¦P1¦x¦9¦MSMS
""",
    "flashlfq-peaks": """File Name¦Full Sequence¦Protein Group¦Peak intensity¦Peak RT Apex¦\
Peak MZ¦Peak Charge
a¦AK¦P1¦900¦10.5¦218.1¦1
b¦AK¦P1¦800¦10.6¦218.1¦1
""",
    "openms.mztab": """MTD¦mzTab-version¦1.0.0
MTD¦ms_run[1]-location¦file:///a.mzML
MTD¦assay[1]-ms_run_ref¦ms_run[1]
MTD¦colunit-peptide¦retention_time=[UO, UO:0000031, minute, ]
PRH¦accession¦ambiguity_members¦protein_abundance_assay[1]
PRT¦P1¦P2¦900
PEH¦sequence¦accession¦modifications¦retention_time¦retention_time_window¦charge¦\
mass_to_charge¦peptide_abundance_assay[1]¦opt_global_n
PEP¦AMK¦P1¦2-UNIMOD:35¦10.5¦10|11¦2¦183.1¦900¦1
PEP¦AMK¦P2¦2-UNIMOD:35¦10.5¦10|11¦2¦183.1¦900¦null
""",
}

IDENTIFICATIONS = """run¦sequence¦charge¦rt (min)¦mz¦protein¦decoy¦q-value¦rank
a¦AM[+15.99]K¦2+¦10.5¦183.1¦P1;P2¦false¦0.001¦1
a¦KMA¦2+¦12¦175.1¦REV_P1¦true¦0.5¦1
"""

SDRF = """source name¦characteristics[organism]¦comment[label]¦comment[data file]¦\
comment[fraction identifier]¦factor value[spiked compound]
s1¦yeast¦label free sample¦a.raw¦1¦CT=mixture;QY=500 amol
s2¦yeast¦label free sample¦b.raw¦1¦CT=mixture;QY=5 fmol
"""

TRUTH = """run¦group¦mz¦rt
a¦1¦500.24¦590
mass¦1¦500.26¦611
"""

FORMULA = "where({Z} > 1 and not missing({Hit}), abs(mz - 2.5) ** 2, first({Scans}, -1)) / line()"

MZXML = """<?xml version="1.0"?>
<mzXML><msRun scanCount="2">
<scan num="1" msLevel="1" peaksCount="1" retentionTime="PT1S" polarity="+" centroided="1"
 filterLine="FTMS + p cv=-45.00 Full ms [50.00-900.00]">
<peaks precision="32" byteOrder="network" pairOrder="m/z-int">QsgAAEDgAAA=</peaks></scan>
<scan num="2" msLevel="1" peaksCount="1" retentionTime="PT2S" compensationVoltage="-45">
<peaks precision="32" byteOrder="network" compressionType="zlib">eJxzOsHA4PCAgQEACzACKw==</peaks>
</scan></msRun></mzXML>
"""

MZDATA = """<?xml version="1.0"?>
<mzData version="1.05" accessionNumber="1">
<description><dataProcessing><software><name>x</name></software><processingMethod>
<cvParam cvLabel="psi" accession="PSI:1000035" name="PeakProcessing" value="CentroidMassSpectrum"/>
</processingMethod></dataProcessing></description><spectrumList count="1">
<spectrum id="1"><spectrumDesc><spectrumSettings><spectrumInstrument msLevel="1">
<cvParam cvLabel="psi" accession="PSI:1000039" name="TimeInSeconds" value="1.5"/>
</spectrumInstrument></spectrumSettings></spectrumDesc>
<mzArrayBinary><data precision="32" endian="big" length="1">QsgAAA==</data></mzArrayBinary>
<intenArrayBinary><data precision="32" endian="big" length="1">QOAAAA==</data></intenArrayBinary>
</spectrum></spectrumList></mzData>
"""
