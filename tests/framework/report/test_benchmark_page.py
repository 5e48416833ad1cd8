import dataclasses
import itertools
import shlex
import shutil
import subprocess

import lxml.etree
import lxml.html
import numpy as np
import pandas as pd
import pytest

import mscombo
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
    assert "MaxQuant scores 8.00 more" in page.text_content()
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
