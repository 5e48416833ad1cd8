import json
from pathlib import Path

import pandas as pd
import pytest

import mscombo
from mscombo.app.galaxy.examples import AWKWARD, LISTS
from mscombo.app.galaxy.job import file_name
from mscombo.app.galaxy.outputs import NO_WORKFLOW, File
from mscombo.app.galaxy.suite import TOOLS
from mscombo.plugins.registry import registry
from tests.commands import mscombo_command

DATA = Path(__file__).resolve().parents[4] / "galaxy_tools" / "test-data"
NATIVE = {"source": "modules", "detector": {"module": "native"}, "aligner": {"module": "native"}}


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    monkeypatch.chdir(tmp_path / "job")
    return tmp_path / "job"


@pytest.fixture
def upload(tmp_path):
    """A dataset as Galaxy's JSON describes it."""

    def dataset(name, text="x"):
        path = tmp_path / f"dataset_{len(list(tmp_path.iterdir()))}.dat"
        path.write_text(text)
        return {"element_identifier": name, "source_path": str(path)}

    return dataset


def sample(file, name=None):
    return {"element_identifier": [name or file], "source_path": str(DATA / file)}


def joined(**form):
    """The design that `mscombo run` gets."""
    TOOLS["run"].prepare({"workflow": NATIVE, "to": "xml", **form})
    return mscombo.read_study("design.tsv").injections


def test_a_design_finds_its_datasets_by_file_or_by_run(upload):
    design = "run\tfile\tgroup\nfirst\tC:\\raw\\a.raw\tx\nb\tlost.mzML\tx\nc/d\tc.mzML\ty\n"
    runs = [upload("c/d", "third"), upload("b.mzML", "second"), upload("a.mzML", "first")]
    lines = joined(design=upload("d", design), runs=[*runs, upload("spare")])
    assert [(each.run, each.file.read_text()) for each in lines] == [
        ("first", "first"),
        ("b", "second"),
        ("c/d", "third"),
    ]


@pytest.mark.parametrize(
    ("design", "names", "message"),
    [
        ("run\tgroup\na\tx\n", ["b"], "names 'a', but the collection 'Runs' holds 'b'"),
        ("run\tgroup\na\tx\n", ["a.mzML", "a.mzXML"], "'a' could be any of the datasets"),
        ("run\tfile\tgroup\na\t1/r.mzML\tx\nb\t2/r.mzML\tx\n", ["r"], "both mean the dataset 'r'"),
        ("run\tgroup\tidentifications\na\tx\ta.mzid\n", ["a"], "'Identifications' is not chosen"),
        ("run\tgroup\na\tx\n", [], "the collection of runs is empty"),
    ],
)
def test_a_design_that_does_not_fit_the_collection_is_refused(upload, design, names, message):
    with pytest.raises(mscombo.InputError, match=message):
        joined(design=upload("d", design), runs=[upload(name) for name in names])


def test_identifications_go_to_runs_by_the_design(upload):
    design = "run\tgroup\tidentifications\na\tx\tids/one.mzid;two.mzid\nb\ty\t\n"
    searches = [upload("two.mzid", "2"), upload("one.mzid", "1")]
    lines = joined(design=upload("d", design), runs=[upload("a"), upload("b")], searches=searches)
    assert [[path.read_text() for path in each.identifications] for each in lines] == [
        ["1", "2"],
        [],
    ]


def test_identifications_go_to_runs_by_their_whole_names(upload):
    lines = joined(
        design=upload("d", f"run\tgroup\n{AWKWARD}\tx\nb\ty\n"),
        runs=[upload(AWKWARD), upload("b")],
        searches=[upload("b.mzid", "2"), upload(f"{AWKWARD}.pep.xml", "1")],
    )
    assert [each.identifications[0].read_text() for each in lines] == ["1", "2"]


@pytest.mark.parametrize("spelling", ["{folder}/private.mzML", "../private.mzML", "~/private.mzML"])
def test_a_design_cannot_name_a_file_of_the_server(upload, job, spelling):
    (job.parent / "private.mzML").write_text("not the user's")
    path = spelling.format(folder=job.parent)
    design = upload("d", f"file\tgroup\tidentifications\n{path}\tx\t{path}\n")
    steps = [{"step": {"module": "requantify"}}]
    TOOLS["process"].prepare({"matrix": upload("m"), "steps": steps, "design": design, "to": "xml"})
    (line,) = mscombo.read_study("design.tsv").injections
    assert line.run == "private"
    for each in (line.file, *line.identifications):
        assert each.resolve().is_relative_to(job) and not each.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ((DATA / "program.toml").read_text(), "declares external programs"),
        ('detector = "native"\naligner = "a"\nprograms.aligner = "a.toml"', "external programs"),
        ('detector = "biosaur2"\naligner = "native"', "unknown detector 'biosaur2'"),
    ],
)
def test_a_workflow_file_cannot_bring_in_a_program(upload, text, message):
    study = {"design": upload("d", "run\tgroup\na\tx\n"), "runs": [upload("a")]}
    with pytest.raises(mscombo.InputError, match=message):
        joined(**study, workflow={"source": "file", "file": upload("w.toml", text)})


@pytest.mark.parametrize("name", ["../../up", "..", "", " ", "a\\b\nc", "é" * 300])
def test_any_identifier_becomes_a_file_in_its_own_folder(name, job):
    path = job / file_name(name)
    path.touch()
    assert list(job.iterdir()) == [path]


def test_only_changed_parameters_are_set_and_slots_become_jobs(upload):
    aligner = {"module": "warp2d", "parameters": {"segments": 7, "rt_drift": None}}
    form = {
        "design": upload("d", "run\tgroup\na\tx\n"),
        "runs": [upload("a")],
        "workflow": {**NATIVE, "aligner": aligner, "steps": [{"step": {"module": "median"}}]},
        "matching": {"fdr": 0.01, "decoy_prefix": "--x $(y)"},
        "to": "tsv",
    }
    assert TOOLS["run"].prepare(form, slots=3) == [
        "run",
        "design.tsv",
        "--set=aligner.warp2d.segments=7",
        "--workflow=native+warp2d+median",
        "--decoy-prefix=--x $(y)",
        "--jobs=3",
        "--output=results/result",
        "--to=tsv",
    ]


def test_the_statistic_is_left_to_the_command_unless_it_is_chosen(upload):
    design = upload("d", "run\tgroup\tDonor\na\tx\t7\n")
    form = {"matrix": upload("m"), "design": design, "adjust": "donor"}
    words = TOOLS["test"].prepare({**form, "statistic": {"module": "_default"}})
    assert "--adjust=donor" in words and not any("--statistic" in word for word in words)
    assert mscombo.read_study("design.tsv").injections[0].columns == {"Donor": "7"}


def test_other_columns_can_give_the_groups(upload):
    design = upload("d", "run\tdiet\tsex\na\tfat\tf\nb\tlean\tf\n")
    lines = joined(design=design, group_by="diet, sex", runs=[upload("a"), upload("b")])
    assert [each.group for each in lines] == ["fat / f", "lean / f"]


@pytest.mark.parametrize(
    ("tool", "expected"), [("benchmark", ["--pipelines=none"]), ("recommend", [])]
)
def test_a_stored_benchmark_of_all_modules_gains_no_pipeline(upload, tool, expected):
    form = {
        "design": upload("d", "run\tgroup\na\tx\n"),
        "runs": [upload("a")],
        **{f"{kind}s": registry().names(kind) for kind in ("detector", "aligner")},
    }
    words = TOOLS[tool].prepare(form)
    assert [each for each in words if each.startswith(("--det", "--ali", "--pip"))] == expected


def test_no_output_is_missing_if_nothing_is_recommended(job):
    (job / "results").mkdir()
    files = {each.name: each for each in TOOLS["recommend"].outputs if isinstance(each, File)}
    for name in ("best", "matrix", "checks"):
        assert files[name].metadata({"run": True}) == {"info": NO_WORKFLOW}
        assert (job / "results" / files[name].file).is_file()
    (job / "results" / "best.toml").write_text("found")
    assert files["best"].metadata({}) == {}
    assert (job / "results" / "best.toml").read_text() == "found"


def test_a_step_cannot_have_two_sets_of_parameters(upload):
    steps = [{"step": {"module": "knn", "parameters": {"neighbours": n}}} for n in (3, 4)]
    with pytest.raises(mscombo.InputError, match="knn is chosen twice"):
        TOOLS["process"].prepare({"matrix": upload("m"), "steps": steps})


def do(tool, form, *arguments, **options):
    Path("form.json").write_text(json.dumps(form))
    return mscombo_command("galaxy", "job", tool, "form.json", *arguments, **options)


def test_runs_are_named_after_their_whole_identifiers():
    names = [f"{AWKWARD}.featureXML", "-a/b $(c)"]
    lists = [sample(file, name) for file, name in zip(LISTS.values(), names, strict=False)]
    do("align", {"aligner": {"module": "openms-kd"}, "lists": lists, "to": "xml"})
    assert set(mscombo.read_matrix("results/result").runs) == {AWKWARD, "-a/b $(c)"}


def test_align_needs_a_name_for_each_list():
    lists = [DATA / "list1.tsv", DATA / "list2.tsv"]
    finished = mscombo_command("align", "native", *lists, "--name", "a", "-o", "m.xml", status=2)
    assert "2 lists need 2 names" in finished.stderr


def test_score_gives_a_table_and_its_details():
    do("score", {name: sample(f"{name}.tsv") for name in ("matrix", "design", "spikes")})
    table = pd.read_csv("results/scores.tsv", sep="\t", index_col="comparison")
    details = json.loads(Path("results/printed").read_text())
    assert table.loc["total", "ion_score"] == pytest.approx(details["ion_score"])
    assert details["ion_score"] > 0


def test_a_job_has_its_own_cache_and_its_report_keeps_its_figures(job):
    form = {
        "matrices": [sample("proteins.tsv")],
        "design": sample("design.tsv"),
        "spikes": sample("spiked_proteins.tsv"),
        "steps": "median",
        "statistic": {"module": "welch"},
    }
    do("evaluate", form, "--report-files", "extra", env={"MSCOMBO_CACHE": str(job / "shared")})
    assert any((job / "cache").iterdir()) and not (job / "shared").exists()
    figures = json.loads(Path("galaxy.json").read_text())["figures"]["datasets"]
    assert figures
    for each in figures:
        assert (job / "extra" / "figures" / f"{each['name']}.svg").is_file()


def test_bad_input_fails_the_job_under_the_name_of_its_dataset(upload):
    finished = do("convert", {"source": upload("my notes", "?"), "to": "xml"}, status=2)
    assert "my notes" in finished.stderr
