"""SDRF as it is found in public repositories."""

import pytest

import mscombo
from tests.commands import mscombo_command

HEADER = (
    "source name¦characteristics[disease]¦characteristics[sex]¦characteristics[spiked compound]¦"
    "assay name¦technology type¦comment[data file]"
)
LINES = [
    f"Sample {n}¦{disease}¦{sex}¦CN=UPS1;QY={amount} fmol¦run {n}¦"
    f"protein level by mass spectrometry of a sample run¦s{n}.raw"
    for n, (disease, sex, amount) in enumerate(
        [("ill", "male", 1), ("ill", "female", 1), ("well", "male", 5), ("well", "female", 5)], 1
    )
]
TEXT = "".join(f"{line}\n" for line in [HEADER, *LINES])


def saved(folder, text=TEXT, delimiter="\t"):
    (folder / "study.sdrf.tsv").write_text(text.replace("¦", delimiter))
    return folder / "study.sdrf.tsv"


@pytest.mark.parametrize("delimiter", ["\t", ",", "|"])
def test_words_in_the_cells_do_not_decide_the_separator(tmp_path, delimiter):
    text = TEXT.replace("characteristics[disease]", "factor value[disease]")
    study = mscombo.read_study(saved(tmp_path, text, delimiter))
    assert study.groups == {"ill": ["s1", "s2"], "well": ["s3", "s4"]}


@pytest.mark.parametrize(
    ("named", "beside"),
    [
        ("s1.d.zip", "s1.mzML.gz"),
        ("s1.RAW.ZIP", "s1.mzml"),
        ("s1.raw.gz", "s1.mzML"),
        ("s1.d.tar.gz", "s1.mzXML"),
        ("s1.d.7z", "s1.CDF"),
        ("s1.mzML.zip", "s1.mzML"),
        ("s1.wiff.scan", "s1.mzML"),
        ("s1.mgf", "s1.mzML"),
        ("s1.mzXML.gz", "s1.mzXML.gz"),
    ],
)
@pytest.mark.parametrize("downloaded", [False, True])
def test_a_converted_file_stands_for_a_packed_one(tmp_path, named, beside, downloaded):
    for name in [beside, named][: 1 + downloaded]:
        (tmp_path / name).touch()
    first = mscombo.read_study(saved(tmp_path, TEXT.replace("s1.raw", named))).injections[0]
    assert first.run == "s1"
    assert first.file.samefile(tmp_path / beside)


@pytest.mark.parametrize("empty_factor", [False, True])
def test_without_factors_there_is_one_group(tmp_path, caplog, empty_factor):
    text = TEXT.replace("\n", "¦\n").replace("¦\n", "¦factor value[]\n", 1)
    study = mscombo.read_study(saved(tmp_path, text if empty_factor else TEXT))
    assert (study.groups, study.levels) == ({"all runs": ["s1", "s2", "s3", "s4"]}, {})
    assert "--group-by, such as 'characteristics[disease]', 'characteristics[sex]'" in caplog.text


@pytest.mark.parametrize(
    "name", ["disease", "characteristics[disease]", "Characteristics [Disease]"]
)
def test_a_named_column_gives_the_groups(tmp_path, name, caplog):
    study = mscombo.read_study(saved(tmp_path), group_by=name)
    assert study.groups == {"ill": ["s1", "s2"], "well": ["s3", "s4"]}
    assert study.levels == {"ill": 1, "well": 5}
    assert not caplog.text


def test_named_columns_replace_the_factors(tmp_path):
    path = saved(tmp_path, TEXT.replace("characteristics[spiked", "factor value[spiked"))
    study = mscombo.read_study(path, group_by="sex")
    assert (study.groups, study.levels) == ({"male": ["s1", "s3"], "female": ["s2", "s4"]}, {})
    assert mscombo.read_study(path, group_by=["disease", "sex"]).groups["ill / male"] == ["s1"]


def test_a_plain_design_may_name_its_column_too(tmp_path):
    path = saved(tmp_path, "file¦Genotype¦level\na.mzML¦wt¦1\nb.mzML¦ko¦3\n")
    assert mscombo.read_study(path, group_by="genotype").levels == {"wt": 1, "ko": 3}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[disease]", "[illness]", "unknown column 'disease'"),
        ("characteristics[sex]", "comment[disease]", "could be any of the columns"),
        ("¦well¦male", "¦¦male", "line 4: .* is empty"),
    ],
)
def test_a_column_that_cannot_give_the_groups_is_refused(tmp_path, old, new, cause):
    with pytest.raises(mscombo.InputError, match=cause):
        mscombo.read_study(saved(tmp_path, TEXT.replace(old, new)), group_by="disease")


def test_the_option_reaches_the_design(tmp_path):
    matrix, output = tmp_path / "matrix.tsv", tmp_path / "kept.tsv"
    matrix.write_text("mz\trt\ts1\ts2\ts3\ts4\n500\t600\t1\t2\t\t\n510\t700\t1\t\t3\t\n")
    options = ["--design", saved(tmp_path), "--group-by", "disease", "--min-present", 1]
    mscombo_command("filter", matrix, *options, "-o", output)
    assert mscombo.read_matrix(output).rows["mz"].tolist() == [510]
