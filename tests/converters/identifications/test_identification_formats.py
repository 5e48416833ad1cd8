import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo import InputError, read_identifications

MODIFIED = "[Acetyl]-M[Oxidation]C[Carbamidomethyl]K"
MZ = (
    131.040485 + 103.009185 + 128.094963 + 18.010565 + 42.010565 + 15.994915 + 57.021464
) / 2 + 1.007276


def pepxml_run(name, rt, iprophet):
    return f"""<msms_run_summary base_name="/data/{name}"><search_summary search_engine="X">
    <aminoacid_modification aminoacid="C" massdiff="57.0000" mass="160.1388" variable="N"/>
    </search_summary>
    <spectrum_query assumed_charge="2" precursor_neutral_mass="496.19" retention_time_sec="{rt}">
    <search_result><search_hit hit_rank="2" peptide="GGK" protein="P9"/>
    <search_hit hit_rank="1" peptide="MCK" protein="P2 a kinase"><alternative_protein protein="P1"/>
    <modification_info mod_nterm_mass="43.0184"><mod_aminoacid_mass position="1" mass="147.0354"/>
    </modification_info>
    <analysis_result><peptideprophet_result probability="0.5"/></analysis_result>
    <analysis_result><interprophet_result probability="{iprophet}"/></analysis_result>
    </search_hit></search_result></spectrum_query>
    <spectrum_query assumed_charge="2" retention_time_sec="5"><search_result>
    <search_hit hit_rank="1" peptide="AAK" protein="P3"/></search_result></spectrum_query>
    </msms_run_summary>"""


PEPXML = f"""<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">
{pepxml_run("a", 90, 0.999)}{pepxml_run("b", 70, 0.998)}</msms_pipeline_analysis>"""


def mzid_result(run, minutes, evidence, expect):
    return f"""<SpectrumIdentificationResult spectraData_ref="{run}">
    <SpectrumIdentificationItem rank="1" chargeState="2" peptide_ref="p" passThreshold="true"
    experimentalMassToCharge="248.6"><PeptideEvidenceRef peptideEvidence_ref="{evidence}"/>
    <cvParam name="Comet:expectation value" value="{expect}"/></SpectrumIdentificationItem>
    <cvParam accession="MS:1000016" value="{minutes}" unitAccession="UO:0000031"/>
    </SpectrumIdentificationResult>"""


MZID = f"""<MzIdentML xmlns="http://psidev.info/psi/pi/mzIdentML/1.1">
<DBSequence id="1" accession="P1;P2"/><Peptide id="p"><PeptideSequence>MCK</PeptideSequence>
<Modification location="0" monoisotopicMassDelta="42.010565"/>
<Modification location="1"><cvParam accession="UNIMOD:35"/></Modification>
<Modification location="2" monoisotopicMassDelta="57.02146"/></Peptide>
<PeptideEvidence id="t" dBSequence_ref="1"/>
<PeptideEvidence id="d" dBSequence_ref="1" isDecoy="true"/>
<SpectraData id="A" location="file:///data/a.mzML"/><SpectraData id="B" location="D:\\b.mgf"/>
<SpectrumIdentificationList id="l">
{mzid_result("A", 1.5, "t", 1e-5)}{mzid_result("B", 2, "t", 1e-4)}
{mzid_result("A", 3, "d", 0.1)}{mzid_result("A", 4, "t", 0.2)}</SpectrumIdentificationList>
</MzIdentML>"""


def idxml_spectrum(run, rt):
    return f"""<PeptideIdentification score_type="Posterior Error Probability" RT="{rt}" MZ="248.6"
    higher_score_better="false"><PeptideHit score="0.9" sequence="GGK" charge="2"/>
    <PeptideHit score="0.001" sequence=".(Acetyl)M(Oxidation)C(Carbamidomethyl)K" charge="2"
    protein_refs="h2 h1"/>
    <UserParam name="id_merge_index" value="{run}"/></PeptideIdentification>"""


IDXML = f"""<IdXML><IdentificationRun><ProteinIdentification><ProteinHit id="h1" accession="P1"/>
<ProteinHit id="h2" accession="P2"/><UserParam name="spectra_data" value="[b.mzML, a.mzML]"/>
</ProteinIdentification>
{idxml_spectrum(0, 70)}{idxml_spectrum(1, 90)}</IdentificationRun></IdXML>"""

EACH_FORMAT = pytest.mark.parametrize("text", [PEPXML, MZID, IDXML], ids=["pep", "mzid", "idxml"])


def read(tmp_path, text, **options):
    (tmp_path / "search").write_text(text)
    return read_identifications(tmp_path / "search", **options)


@EACH_FORMAT
def test_the_formats_agree(tmp_path, text):
    [found] = read(tmp_path, text, run="a").itertuples()
    assert (found.sequence, found.charge, found.rt, found.protein) == (MODIFIED, 2, 90, "P1;P2")
    assert found.mz == pytest.approx(MZ, abs=1e-5)


@EACH_FORMAT
def test_damage_and_entities_are_refused(tmp_path, text):
    with pytest.raises(InputError, match="truncated"):
        read(tmp_path, text[:-40], run="a")
    with pytest.raises(InputError, match="DOCTYPE"):
        read(tmp_path, '<!DOCTYPE x [<!ENTITY e "text">]>' + text, run="a")


def test_a_broken_reference_is_named(tmp_path):
    with pytest.raises(InputError, match="refers to 'q'"):
        read(tmp_path, MZID.replace('peptide_ref="p"', 'peptide_ref="q"'), run="a")


def test_a_search_without_matches_is_empty(tmp_path, caplog):
    assert read(tmp_path, "<IdXML/>").empty
    assert "none of its 0 matches" in caplog.text


def test_maxquant_evidence(tmp_path):
    text = (
        "Sequence\tModified sequence\tRaw file\tType\tCharge\tm/z\tRetention time\tPEP\tReverse\n"
        "MCK\t_(ac)M(ox)CK_\ta\tMULTI-MSMS\t2\t248.598\t1.5\t0.001\t\n"
        "AAK\t_AAK_\ta\tMULTI-MATCH\t2\t145.097\t2.5\tNaN\t\n"
        "GGK\t_GGK_\ta\tMSMS\t2\t131.081\t3.5\t1.2\t+\n"
    )
    assert read(tmp_path, text)[["sequence", "rt"]].to_numpy().tolist() == [[MODIFIED, 90]]


def test_a_feature_table_with_sequences_is_still_a_list(tmp_path):
    (tmp_path / "a.tsv").write_text("mz\trt\tintensity\tsequence\n500\t1000\t5\tAK\n")
    assert isinstance(mscombo.read(tmp_path / "a.tsv"), mscombo.FeatureList)


@pytest.mark.parametrize("name", ["test.mzid", "test.pep.xml"])
def test_real_files_without_times(data, name):
    with pytest.raises(InputError, match="no retention times"):
        read_identifications(data / "formats" / "ids" / name, min_probability=0.9)


def test_the_bsa_searches_hold_86_ions(data):
    runs = [read_identifications(path, fdr=0.05) for path in (data / "bsa").glob("*.idXML")]
    assert sum(len(run.drop_duplicates(["sequence", "charge"])) for run in runs) == 86


def test_masses_agree_with_peptideshaker(data):
    path = data / "cptac6" / "psms" / "20080311_CPTAC6_07_6A005.txt"
    own = pd.read_csv(path, sep="\t")
    expected = own["Theoretical Mass"] / own["Identification Charge"].str[0].astype(int) + 1.007276
    assert np.sort(read_identifications(path)["mz"]) == pytest.approx(np.sort(expected), abs=1e-4)


def test_the_location_of_a_run_is_a_uri(tmp_path):
    assert len(read(tmp_path, MZID.replace("/a.mzML", "/my%20run.mzML"), run="my run")) == 1
