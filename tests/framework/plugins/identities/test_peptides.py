import math

import pytest

from mscombo.plugins.identities.peptides import peptide


@pytest.mark.parametrize(
    "text",
    [
        "[Acetyl]-SM[Oxidation]C[Carbamidomethyl]K",
        "[UNIMOD:1]-SM[UNIMOD:35]C[U:Carbamidomethyl]K",
        ".(Acetyl)SM(Oxidation)C(Carbamidomethyl)K",
        "K.n[43]SM[147]C[160]K.A",
        "n[42.0106]SM[15.9949]C[57.0215]K",
        "_(Acetyl (Protein N-term))SM(Oxidation (M))C(UniMod:4)K_",
        "ace-SM<ox>C<cmm>K-COOH",
        "+42.011SM+15.995C+57.021K",
    ],
)
def test_every_spelling_gives_one_name(text):
    assert peptide(text).name == "[Acetyl]-SM[Oxidation]C[Carbamidomethyl]K"


@pytest.mark.parametrize("text", ["pyro-QK", ".(Gln->pyro-Glu)QK", "Q[-17.027]K", "[-17.0265]-QK"])
def test_pyroglutamate_is_on_the_residue(text):
    assert peptide(text).name == "Q[Gln->pyro-Glu]K"


@pytest.mark.parametrize(
    "text",
    [
        "ACDEFGHIKLMNPQRSTVWY",
        ".(Acetyl)S(Phospho)M(Oxidation)K.(Amidated)",
        "AK(Label:13C(6)15N(2))",
    ],
)
def test_masses_agree_with_openms(text):
    import pyopenms

    expected = pyopenms.AASequence.fromString(text).getMonoWeight()
    assert peptide(text).mass == pytest.approx(expected, abs=1e-4)
    assert peptide(peptide(text).name).name == peptide(text).name


def test_a_rare_modification_is_the_same_by_name_and_by_mass():
    assert peptide("AK(TMT6plex)").name == peptide("AK[+229.1629]").name == "AK[+229.16]"


@pytest.mark.parametrize("text", ["caffeine", "PC(34:1)", "L-Dopa", "AK[no such thing]"])
def test_other_names_stay_as_they_are(text):
    assert peptide(text).name == text
    assert math.isnan(peptide(text).mass)
