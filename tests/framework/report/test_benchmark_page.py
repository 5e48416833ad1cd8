import dataclasses
import itertools
import json
import shlex
import shutil
import subprocess
from pathlib import Path

import lxml.etree
import lxml.html
import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.race.verdict import ranked
from mscombo.report.benchmark_page import write_report

ODD = '<b>$\\x{$ & "試料"'
DETECTORS = ("native", "openms-metabo")
ALIGNERS = ("native", "openms-kd")


def make_study(groups=("low", "high")):
    injections = tuple(
        mscombo.Injection(run=f"{group}{replicate}", group=group, level=2**index)
        for index, group in enumerate(groups)
        for replicate in range(3)
    )
    return mscombo.Study(injections)


def make_score(study, above, ion_score):
    """`above` is the number of other rows above each spike."""
    comparisons = [
        mscombo.Comparison(
            groups=groups,
            score=ion_score,
            ion_score=ion_score,
            difference=difference,
            other_rows=4,
            above_rows=above,
            above_ions=(*above, None),
        )
        for groups, difference in zip(study.comparisons, itertools.cycle(["high", "low"]))
    ]
    return mscombo.Score(
        score=ion_score,
        ion_score=ion_score,
        ions_found=len(above),
        ions_listed=len(above) + 1,
        rows=len(above) + 4,
        missing=0.25,
        p=5,
        x=1,
        comparisons=comparisons,
    )


def make_benchmark(folder, groups=("low", "high")):
    study = make_study(groups)
    workflows = [mscombo.Workflow(*pair) for pair in itertools.product(DETECTORS, ALIGNERS)]
    results = [
        mscombo.WorkflowResult(
            name=workflow.name,
            workflow=workflow,
            status="ok",
            score=make_score(study, above, ion_score),
            seconds=seconds,
            matrix=f"matrices/{workflow.name}.parquet",
        )
        for workflow, above, ion_score, seconds in zip(
            workflows, [(0, 0, 1, 2), (0, 3), ()], [12, 3, 0], [9.0, None, 10.0], strict=False
        )
    ]
    failed = mscombo.WorkflowResult(
        name=workflows[3].name, workflow=workflows[3], status="failed", reason=ODD, log="logs/a#b"
    )
    return mscombo.Benchmark(study=study, results=(*results, failed), folder=folder)


def render(benchmark, folder, **changes):
    write_report(dataclasses.replace(benchmark, **changes), folder)
    return lxml.html.parse(folder / "report.html").getroot()


def texts(page, kind):
    return [element.text_content() for element in page.find_class(kind)]


def test_the_page_names_the_winner_and_a_command_that_a_shell_reads_back(tmp_path):
    final = tmp_path / "it's $HOME; out"
    page = render(make_benchmark(final), tmp_path / "staging")
    assert texts(page, "headline") == ["native+native"]
    assert "leads native+openms-kd by 9.00" in page.text_content()
    assert shlex.split(texts(page, "command")[0])[3:5] == ["--workflow", str(final / "best.toml")]
    assert texts(page, "notice") == []


def test_simulated_runs_are_declared(tmp_path):
    page = render(make_benchmark(tmp_path), tmp_path, simulated=True)
    assert "simulated" in texts(page, "notice")[0]


def test_the_curve_ends_at_the_score_of_the_papers_figure_2(tmp_path):
    render(make_benchmark(tmp_path), tmp_path)
    table = pd.read_csv(tmp_path / "figures/score_by_rank_rows.tsv", sep="\t")
    curve = table[table["workflow"] == "native+native"]
    assert list(curve["rank"]) == [1, 2, 4, 6]  # SSNSNSNN
    decoy = np.mean([5 / 5, 5 / 6, 5 / 7, 5 / 8, 5 / 9])
    expected = np.cumsum(np.array([1, 1, 5 / 6, 5 / 7]) - decoy)
    assert list(curve["score"]) == pytest.approx(expected, abs=1e-4)


def test_users_text_stays_text(tmp_path):
    page = render(make_benchmark(tmp_path, groups=("$\\x{$<b>試\x01", "b")), tmp_path)
    assert not page.xpath("//b")
    assert ODD in page.text_content()
    assert "./logs/a%23b" in page.xpath("//a/@href")
    svg = lxml.etree.parse(tmp_path / "figures/score_by_rank_ions.svg")
    assert "$\\x{$<b>試" in "".join(svg.getroot().itertext())


def test_equal_benchmarks_give_equal_files_that_need_no_others(tmp_path):
    benchmark = make_benchmark(tmp_path, groups="abcd")
    page = render(benchmark, tmp_path / "a")
    render(benchmark, tmp_path / "b")
    first, second = (
        {path.name: path.read_bytes() for path in (tmp_path / name).rglob("*.*")} for name in "ab"
    )
    assert first == second
    assert {"heat_map.svg", "heat_map.tsv"} < set(first)
    assert not page.xpath("//@src | //@href[contains(., '//')]")
    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))


def test_a_ready_made_matrix_is_ranked_but_not_recommended(tmp_path):
    benchmark = make_benchmark(tmp_path)
    score = make_score(benchmark.study, (0, 0), 20)
    other = mscombo.WorkflowResult(name="MaxQuant", workflow=None, status="ok", score=score)
    page = render(benchmark, tmp_path, results=(other, *benchmark.results))
    assert texts(page, "headline") == ["native+native"]
    assert "MaxQuant scores 8.00 more, but mscombo cannot run it" in page.text_content()
    alone = render(benchmark, tmp_path, results=(other,))
    assert (texts(alone, "headline"), texts(alone, "command")) == (["MaxQuant"], [])


@pytest.mark.parametrize(("first", "notice"), [(2, "hardly beats"), (3, "No workflow finished")])
def test_a_benchmark_without_a_good_workflow_says_so(tmp_path, first, notice):
    benchmark = make_benchmark(tmp_path)
    page = render(benchmark, tmp_path, results=benchmark.results[first:])
    assert notice in texts(page, "notice")[0]
    assert ODD in page.text_content()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_click_sorts_by_value_with_gaps_last(tmp_path):
    render(make_benchmark(tmp_path), tmp_path)
    report = tmp_path / "report.html"
    click = "<script>document.querySelector('th:last-child button').click()</script>"
    report.write_text(report.read_text("utf-8").replace("</body>", click + "</body>"), "utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = ["chromium", *options, f"--user-data-dir={tmp_path / 'profile'}", report.as_uri()]
    browser = subprocess.run(command, capture_output=True, check=True, timeout=120)
    times = lxml.html.fromstring(browser.stdout).xpath("(//table)[1]//td[last()]")
    assert [cell.text_content() for cell in times] == ["10.0", "9.0", ""]


def race(folder, **above):
    """A benchmark of finished matrices, given the number of other rows above each of their ions."""
    study = make_study()
    results = [
        mscombo.WorkflowResult(
            name=name, workflow=None, status="ok", score=make_score(study, ranks, 99 - place)
        )
        for place, (name, ranks) in enumerate(above.items())
    ]
    return mscombo.Benchmark(study=study, results=ranked(results), folder=folder)


def test_a_clear_lead_and_a_close_one_are_told_apart(tmp_path):
    clear = render(race(tmp_path, a=(0,) * 20, b=(4,) * 20), tmp_path).text_content()
    assert "a comes first in 100%" in clear
    assert "cannot be told apart from b" not in clear
    assert "≈ 2" not in clear
    assert "The whole order is the same" in clear
    close = render(race(tmp_path, a=(0, 4) * 10, b=(4, 0) * 10), tmp_path).text_content()
    assert "cannot be told apart from b" in close
    assert "≈ 2" in close


def test_an_order_that_depends_on_the_constants_is_declared(tmp_path):
    page = render(race(tmp_path, a=(0, 4) * 10, b=(1, 2) * 10), tmp_path)
    assert "at worst has rank 2" in page.text_content()


def test_a_winning_union_comes_with_its_command(tmp_path):
    benchmark = make_benchmark(tmp_path / "a" / ".." / "out")
    parts = benchmark.results[:2]
    union = mscombo.WorkflowResult(
        name="union",
        workflow=None,
        union_of=tuple(each.name for each in parts),
        status="ok",
        score=make_score(benchmark.study, (0, 0, 0, 0), 20),
    )
    page = render(benchmark, tmp_path, results=(union, *benchmark.results))
    run, merge = map(shlex.split, texts(page, "command"))
    assert run[4] == str(tmp_path / "out/best.toml")
    assert merge[1:4] == ["merge", *(str(tmp_path / "out" / each.matrix) for each in parts)]
    assert "ready-made" not in page.text_content()


def test_spikes_made_in_silico_are_declared(tmp_path):
    page = render(make_benchmark(tmp_path), tmp_path, spiked_in_silico=True)
    assert "in silico" in texts(page, "notice")[0]


@pytest.fixture(scope="module")
def whole_report(small_study, tmp_path_factory):
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    absent = study.spikes.iloc[:1].assign(name=ODD, mz=1999.0)
    study = dataclasses.replace(study, spikes=pd.concat([study.spikes, absent], ignore_index=True))
    folder = tmp_path_factory.mktemp("report")
    grid = {"detectors": ["native"], "aligners": ["native", "mzmine-join"], "steps": ["none"]}
    mscombo.benchmark(study, folder, **grid, engine=mscombo.Engine(jobs=1))
    return folder / "report.html"


def test_a_whole_report_has_every_section_in_order(whole_report):
    page = lxml.html.parse(whole_report).getroot()
    assert page.xpath("//h2/text()") == [
        "Recommendation",
        "Ranking",
        "Detectors × aligners",
        "Speed",
        "Score by rank",
        "Overlap",
        "Diagnosis",
        "Chromatograms",
        "Provenance",
        "Methods",
    ]
    assert ODD in page.text_content()
    assert not page.xpath("//b")
    assert all((whole_report.parent / link).exists() for link in page.xpath("//figure//a/@href"))
    ions = pd.read_csv(whole_report.parent / "diagnosis/ions.tsv", sep="\t")
    assert list(ions.loc[ions["mz"] == 1999, "diagnosis"]) == ["not detected"] * 2


def complaints(page: Path, scratch: Path):
    """What Chromium's console says of a page, and the addresses that the page asks for."""
    requests = "performance.getEntriesByType('resource').map(each => each.name)"
    probe = f"<script>onload = () => document.title = JSON.stringify({requests})</script>"
    copy = scratch / "probed.html"
    copy.write_text(page.read_text("utf-8").replace("</body>", probe + "</body>"), "utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    options += ["--enable-logging=stderr", f"--user-data-dir={scratch / 'profile'}"]
    browser = subprocess.run(
        ["chromium", *options, copy.as_uri()], capture_output=True, check=True, timeout=120
    )
    console = [line for line in browser.stderr.decode().splitlines() if ":CONSOLE" in line]
    return console + json.loads(lxml.html.fromstring(browser.stdout).findtext(".//title"))


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_report_opens_without_an_error_or_a_request(whole_report, tmp_path):
    assert complaints(whole_report, tmp_path) == []
    faults = '<img src="absent.png"><script>undeclared()</script></main>'
    broken = tmp_path / "broken.html"
    broken.write_text(whole_report.read_text("utf-8").replace("</main>", faults), "utf-8")
    said = " ".join(complaints(broken, tmp_path))
    assert "absent.png" in said
    assert "undeclared" in said
