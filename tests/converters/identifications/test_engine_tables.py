"""Each engine's table of the same match, with the masses calculated by hand."""

import pytest

from mscombo import InputError, read_identifications

NAME = "[Acetyl]-M[Oxidation]C[Carbamidomethyl]K"
MASS = 131.040485 + 103.009185 + 128.094963 + 18.010565 + 42.010565 + 15.994915 + 57.021464
MZ = MASS / 2 + 1.007276

COMET = f"""CometVersion 2024.01 rev. 0¦/data/a¦01/01/2024, 10:00:00 AM¦db.fasta
scan¦num¦charge¦exp_neutral_mass¦calc_neutral_mass¦e-value¦plain_peptide¦modified_peptide¦\
protein¦modifications¦retention_time_sec¦sp_rank
7¦1¦3¦742.7¦742.7¦1E-02¦GGGK¦K.GGGK.A¦P7¦-¦90.0¦1
7¦1¦2¦495.18¦{MASS}¦1E-09¦MCK¦-.n[42.0106]M[15.9949]CK.A¦P2,P1¦\
1_V_42.010565_N,1_V_15.994900,2_S_57.021464¦90.0¦2
7¦1¦2¦495.18¦{MASS}¦1E-09¦CMK¦K.CMK.A¦P8¦1_S_57.021464¦90.0¦1
7¦2¦2¦495.18¦495.2¦1E-08¦KCM¦K.KCM.A¦P9¦-¦90.0¦3
8¦1¦2¦288.18¦288.18¦5E+00¦AAK¦K.AAK.A¦DECOY_P1¦-¦95.0¦1
"""
FRAGPIPE = f"""Spectrum¦Spectrum File¦Peptide¦Modified Peptide¦Charge¦Retention¦Calculated M/Z¦\
Probability¦Assigned Modifications¦Protein¦Mapped Proteins
a.00007.00007.2¦D:\\x\\interact.pep.xml¦MCK¦n[43]M[147]CK¦2¦90¦{MZ}¦1¦\
1M(15.9949), 2C(57.0215), N-term(42.0106)¦P2¦P1
a.1.00007.00007.2¦D:\\x\\interact.pep.xml¦AAK¦¦2¦70¦145.0972¦1¦¦P3¦
"""
MSFRAGGER = f"""scannum¦precursor_neutral_mass¦retention_time¦charge¦hit_rank¦peptide¦protein¦\
calc_neutral_pep_mass¦modification_info¦expectscore¦alternative_proteins
7¦495.18¦1.5¦2¦1¦MCK¦P2 A kinase, putative¦{MASS}¦\
N-term(42.010565), 1M(15.9949), 2C(57.021464)¦1e-9¦P1 One; two@@P2 Again
7¦495.18¦1.5¦2¦2¦KCM¦P9¦495.2¦¦1e-8¦
8¦288.18¦1.6¦2¦1¦AAK¦rev_P1 A kinase, putative¦288.18¦¦5¦
"""
SAGE = f"""peptide¦proteins¦filename¦rank¦label¦expmass¦calcmass¦charge¦rt¦\
sage_discriminant_score¦posterior_error¦spectrum_q
[+42.010565]-M[+15.9949]C[+57.0215]K¦P1;P2¦a.mzML.gz¦1¦1¦495.18¦{MASS}¦2¦1.5¦1.2¦-30¦0.001
KCM¦P9¦a.mzML.gz¦2¦1¦495.18¦495.2¦2¦1.5¦1.1¦-20¦0.001
AAK¦fake_P1¦a.mzML.gz¦1¦-1¦288.18¦288.18¦2¦1.6¦1.0¦-9¦0.002
AAK¦P3¦b.d¦1¦1¦288.18¦288.18¦2¦1.6¦1.0¦-9¦0.002
"""
MSGF = """#SpecFile¦SpecID¦ScanTime(Min)¦Precursor¦Charge¦Peptide¦Protein¦SpecEValue¦QValue
a.mzML¦scan=7¦1.5¦248.6¦2¦K.KCM.A¦P9(pre=K,post=A)¦1e-8¦0
a.mzML¦scan=7¦1.5¦248.6¦2¦-.+42.011M+15.995C+57.021K.A¦P2(pre=-,post=A)¦1e-9¦0
a.mzML¦scan=7¦1.5¦248.6¦2¦-.+42.011M+15.995C+57.021K.A¦P1(pre=-,post=A)¦1e-9¦0
a.mzML¦scan=8¦1.6¦145.1¦2¦K.AAK.A¦XXX_P1(pre=K,post=A)¦1e-7¦0
b.mzML¦scan=7¦1.5¦145.1¦2¦K.AAK.A¦P3(pre=K,post=A)¦1e-12¦0
"""
MAXQUANT = """Modified sequence¦Proteins¦Raw file¦Type¦Charge¦m/z¦Retention time¦PEP
_(Acetyl (Protein N-term))M(Oxidation (M))CK_¦P1;P2¦a¦MSMS¦2¦248.6¦1.5¦0
_AAK_¦P3¦a¦MULTI-MATCH-MSMS¦2¦145.1¦1.6¦0
"""
DISCOVERER = """Annotated Sequence¦Modifications¦Protein Accessions¦Charge¦Rank¦m/z [Da]¦\
RT [min]¦Spectrum File¦Percolator q-Value
[-].mmcK.[A]¦N-Term(Prot)(Met-loss+Acetyl); M2(Oxidation); C3(Carbamidomethyl)¦P1; P2¦2¦1¦\
248.6¦1.5¦a.raw¦0
[K].KCM.[A]¦¦P9¦2¦2¦248.6¦1.5¦a.raw¦0
[K].AAK.[A]¦¦P3¦2¦1¦145.1¦1.6¦b.raw¦0
"""
METAMORPHEUS = """File Name¦Scan Retention Time¦Precursor Charge¦Precursor MZ¦Full Sequence¦\
Protein Accession¦Decoy¦Decoy/Contaminant/Target¦QValue
a-calib¦1.5¦2.0¦248.6¦[Common Biological:Acetylation on X]M[Common Variable:Oxidation on M]\
C[Common Fixed:Carbamidomethyl on C]K¦P1|P2¦N¦T¦0
a-calib¦1.6¦2.0¦145.1¦AAK¦P3¦Y¦D¦0
a-calib¦1.7¦2.0¦166.1¦ALK|AIK¦P4¦N¦T¦0
b-calib¦1.6¦2.0¦145.1¦AAK¦P3¦N¦T¦0
"""
SHAKER = """Protein(s)¦Modified Sequence¦Spectrum File¦Spectrum Title¦RT¦Identification Charge
P1, P2¦ace-M<ox>C<cmm>K-COOH¦a.mgf¦seven¦90¦2+
"""
PEAKS = """Peptide¦-10lgP¦m/z¦Z¦RT¦Source File¦Accession
(+42.01)M(+15.99)C(+57.02)K¦60¦248.6¦2¦1.5¦a.raw¦P1;P2
AAK¦60¦145.1¦2¦1.5¦b.raw¦P3
AAK¦5¦145.1¦2¦1.6¦a.raw¦DECOY_P3
"""
DIANN = """Run¦Protein.Ids¦Modified.Sequence¦Precursor.Id¦Precursor.Charge¦Q.Value¦RT
a¦P1;P2¦(UniMod:1)M(UniMod:35)C(UniMod:4)K¦x2¦2¦0.001¦1.5
"""
TABLES = {
    "Comet": COMET,
    "FragPipe": FRAGPIPE,
    "MSFragger": MSFRAGGER,
    "Sage": SAGE,
    "MS-GF+": MSGF,
    "MaxQuant": MAXQUANT,
    "Proteome Discoverer": DISCOVERER,
    "MetaMorpheus": METAMORPHEUS,
    "PeptideShaker": SHAKER,
    "PEAKS": PEAKS,
    "DIA-NN": DIANN,
}


def read(folder, text, run="a"):
    (folder / "search.txt").write_text(text.replace("¦", "\t"))
    return read_identifications(folder / "search.txt", run=run)


@pytest.mark.parametrize("engine", TABLES)
def test_the_engines_agree(tmp_path, engine, caplog):
    [found] = read(tmp_path, TABLES[engine]).itertuples()
    assert (found.sequence, found.charge, found.rt, found.protein) == (NAME, 2, 90, "P1;P2")
    assert found.mz == pytest.approx(MZ, abs=1e-5)
    assert "cannot be placed" not in caplog.text


def test_a_run_of_fragpipe_may_have_dots_in_its_name(tmp_path):
    assert read(tmp_path, FRAGPIPE, "a.1")["sequence"].tolist() == ["AAK"]
    with pytest.raises(InputError, match=r"line 2: 'seven' .* run\.scan\.scan\.charge"):
        read(tmp_path, FRAGPIPE.replace("a.00007.00007.2", "seven"))


def test_an_unmodified_peptide_loses_its_flanks(tmp_path):
    assert read(tmp_path, DISCOVERER, "b")["sequence"].tolist() == ["AAK"]


@pytest.mark.parametrize(
    ("listed", "name"),
    [
        ("1_S_229.162932_n, 3_S_229.162932", "[+229.16]-ACK[+229.16]"),
        ("2_S_45.987721,3_V_-0.984016_c", "AC[Methylthio]K-[Amidated]"),
        ("2C(71.0371), C-term(-0.9840)", "AC[Propionamide]K-[Amidated]"),
        ("K3(Label:13C(6)15N(2))", "ACK[+8.01]"),
        ("-", "ACK"),
    ],
)
def test_any_listed_modification_is_placed(tmp_path, listed, name):
    text = f"sequence¦charge¦rt¦modifications\nACK¦2¦900¦{listed}\n"
    assert read(tmp_path, text)["sequence"].tolist() == [name]


@pytest.mark.parametrize("listed", ["Oxidation (M)", "9M(15.9949)"])
def test_modifications_that_cannot_be_placed_are_named(tmp_path, listed, caplog):
    read(tmp_path, f"sequence¦charge¦rt¦modifications\nAMK¦2¦900¦{listed}\n")
    assert f"{listed!r}, cannot be placed" in caplog.text


def test_the_neutral_mass_reveals_a_fixed_modification(tmp_path):
    text = "sequence¦charge¦rt¦calc_neutral_mass\nACK¦2¦900¦377.1733\n"
    [found] = read(tmp_path, text).itertuples()
    assert (found.sequence, found.mz) == ("AC[Carbamidomethyl]K", pytest.approx(189.593926))


@pytest.mark.parametrize("first", [0, 1])
def test_ranks_count_from_zero_or_one(tmp_path, first):
    text = f"sequence¦charge¦rt¦rank¦num\nAK¦1¦900¦{first}¦5\nKA¦1¦900¦{first + 1}¦6\n"
    assert read(tmp_path, text)["sequence"].tolist() == ["AK"]


def test_times_of_zero_are_no_times(tmp_path):
    with pytest.raises(InputError, match="no retention times"):
        read(tmp_path, COMET.replace("¦90.0", "¦0.0").replace("¦95.0", "¦0.0"))


@pytest.mark.parametrize("engine", sorted(set(TABLES) - {"MS-GF+"}))  # Its header is a comment.
def test_a_table_without_matches_is_empty(tmp_path, engine):
    lines = TABLES[engine].splitlines(keepends=True)
    assert read(tmp_path, "".join(lines[: 2 if engine == "Comet" else 1])).empty


def test_comet_without_its_ranks_still_gives_one_match_for_a_spectrum(tmp_path):
    assert read(tmp_path, COMET.replace("¦num¦", "¦other¦"))["sequence"].tolist() == [NAME]


def test_a_spectrum_may_be_a_plain_number_in_another_table(tmp_path):
    assert len(read(tmp_path, "Spectrum¦Peptide¦Charge¦Retention\n7¦AK¦1¦900\n")) == 1
