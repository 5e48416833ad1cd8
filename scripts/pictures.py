"""Draw the manual's pictures into docs/images.

python scripts/pictures.py DATA_FOLDER [NAME ...] [--results FOLDER]

DATA_FOLDER has the data sets that docs/performance.md lists. Without a name, every picture is
drawn. `report` needs Chromium and `--results`, the folder of a finished benchmark; the manual's is
that of `mscombo recommend DATA_FOLDER/plasma-qtof`.
"""

import argparse
import functools
import io
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import mscombo

IMAGES = Path(__file__).parents[1] / "docs/images"
BLUE, ORANGE, GREY, PALE = "#0072b2", "#d55e00", "#666666", "#e3eff7"
STYLE = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
DPI = 130
TRYPTOPHAN = (205.0972, 124.0)
"""Its m/z and retention time in `plasma-qtof`."""
MZ_WINDOW = 0.01
"""The half-width of a chromatogram on the QTOF, in Da."""
REPORT_PIXELS = (1100, 1215)
BROWSER_OPTIONS = (
    *("--headless", "--disable-gpu", "--hide-scrollbars", "--no-first-run", "--disable-quic"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)


def figure_of(height: float) -> Figure:
    return Figure(figsize=(8.5, height), layout="constrained")


def rendered(figure: Figure) -> Image.Image:
    figure.savefig(content := io.BytesIO(), dpi=DPI)
    return Image.open(content)


@functools.cache
def study_of(folder: Path) -> mscombo.Study:
    return mscombo.read_study(folder / "design.tsv")


@functools.cache
def matrix_of(folder: Path, workflow: str) -> mscombo.FeatureMatrix:
    return mscombo.run(study_of(folder), workflow)


def nearest_row(matrix: mscombo.FeatureMatrix, mz: float, rt: float) -> int:
    rows = matrix.rows[(matrix.rows["mz"] - mz).abs() < MZ_WINDOW]
    return int((rows["rt"] - rt).abs().idxmin())


def members_of(matrix: mscombo.FeatureMatrix, row: int) -> pd.DataFrame:
    return matrix.members[matrix.member_rows == row]


def chromatograms(folder: Path, row: pd.Series, seconds: float) -> dict[str, pd.DataFrame]:
    target = pd.DataFrame({"mz": [row["mz"]], "rt": [row["rt"]]})
    table = mscombo.eic(study_of(folder), target, mz_tolerance=MZ_WINDOW, window=seconds)
    return dict(iter(table.groupby("run", sort=False)))


def box(axes: Axes, x: float, y: float, title: str, text: str, colour: str = PALE) -> None:
    style = "round,pad=0,rounding_size=0.06"
    shape = mpl.patches.FancyBboxPatch((x - 0.4, y - 0.36), 0.8, 0.72, style, fc=colour, ec=GREY)
    axes.add_patch(shape)
    axes.text(x, y + 0.21, title, ha="center", va="center", weight="bold")
    axes.text(x, y - 0.09, text, ha="center", va="center", size=9)


def arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": GREY, "lw": 1.4})


def workflow(options: argparse.Namespace) -> Image.Image:
    figure = figure_of(3.3)
    axes = figure.subplots()
    axes.set(xlim=(-0.45, 4.45), ylim=(-1.5, 0.68))
    axes.set_axis_off()
    stages = [
        ("Raw runs", "MS1 scans of\neach injection", "white"),
        ("Detector", "finds the features\nof each run", PALE),
        ("Aligner", "corrects drift and\nlinks features", PALE),
        ("Steps", "fill gaps, filter\nand normalise", PALE),
        ("Matrix", "intensity of each\nrow in each run", "white"),
    ]
    for x, stage in enumerate(stages):
        box(axes, x, 0, *stage)
        if x:
            arrow(axes, (x - 0.6, 0), (x - 0.4, 0))
    axes.plot([0.6, 0.6, 3.4, 3.4], [0.42, 0.49, 0.49, 0.42], color=BLUE)
    axes.text(2, 0.54, "A workflow: mscombo tries every combination", ha="center", color=BLUE)
    verdicts = [
        ("Score", "on spike-ins\nand replicates"),
        ("Ranking", "with a shortlist\nand a diagnosis"),
        ("Best workflow", "processes the\nwhole study"),
        ("Statistics", "give a table\nof differences"),
    ]
    arrow(axes, (4, -0.36), (4, -0.72))
    for place, verdict in enumerate(verdicts):
        box(axes, 4 - place, -1.08, *verdict, "#fbe9dc")
        if place:
            arrow(axes, (4.6 - place, -1.08), (4.4 - place, -1.08))
    return rendered(figure)


def consensus_feature(options: argparse.Namespace) -> Image.Image:
    folder = options.data / "plasma-qtof"
    matrix = matrix_of(folder, "native+native")
    number = nearest_row(matrix, *TRYPTOPHAN)
    row, members = matrix.rows.loc[number], members_of(matrix, number)
    figure = figure_of(3.2)
    raw, places, cells = figure.subplots(1, 3)
    for index, (run, trace) in enumerate(chromatograms(folder, row, 10).items()):
        own, colour = members[members["run"] == run], f"C{index}"
        raw.plot(trace["rt"], trace["intensity"] / 1000, color=colour, lw=1)
        places.scatter(own["rt"], 1e6 * (own["mz"] / row["mz"] - 1), color=colour)
        cells.bar(index + 1, matrix.intensity[matrix.runs.index(run), number] / 1000, color=colour)
    places.scatter(row["rt"], 0, marker="+", s=250, color="black")
    places.margins(0.2)
    places.locator_params(axis="x", nbins=4)
    time = "Retention time (s)"
    raw.set(title="One peak in each run", xlabel=time, ylabel="Intensity (1,000 counts)")
    places.set(title="The members and their row (+)", xlabel=time, ylabel="m/z deviation (ppm)")
    cells.set(title="The row in the matrix", xlabel="Run", ylabel="Area (1,000 counts × s)")
    cells.set_xticks(range(1, len(matrix.runs) + 1))
    figure.suptitle(f"A consensus feature at m/z {row['mz']:.3f} in {len(matrix.runs)} plasma runs")
    return rendered(figure)


def drift(options: argparse.Namespace) -> Image.Image:
    files = sorted((options.data / "lange2008/P2_080/runs").iterdir())
    matrix = mscombo.align([mscombo.read_list(file) for file in files], "native")
    members = matrix.select_rows(np.isfinite(matrix.intensity).all(axis=0)).members
    figure = figure_of(3.4)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    titles = {"rt": "Before alignment", "rt_aligned": "After alignment"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        centre = members.groupby("row")[column].transform("mean")
        for number, run in enumerate(matrix.runs, start=1):
            own = members["run"] == run
            deviation = members[column][own] - centre[own]
            axes.scatter(centre[own], deviation, s=6, linewidths=0, label=f"Run {number}")
        axes.set(title=title, xlabel="Retention time (s)")
    panels[0].set_ylabel("Deviation from the row's mean (s)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", markerscale=3)
    figure.suptitle("Features that were linked across three ion-trap runs of different days")
    return rendered(figure)


def signal_drift(options: argparse.Namespace) -> Image.Image:
    folder = options.data / "reference-plasma"
    lines = tuple(each for each in study_of(folder).injections if each.type != "blank")
    study = mscombo.Study(lines)
    before = mscombo.read_matrix(folder / "matrix.tsv").select_runs(study.runs)
    before = before.select_rows(np.isfinite(before.intensity).all(axis=0))
    after = mscombo.process(before, "qc-drift", study)
    order, groups = (np.array([getattr(e, name) for e in lines]) for name in ("order", "group"))
    qc = groups == "QC"
    # Of the stronger half of the rows, the one whose QC runs follow the order most closely.
    level = before.intensity[qc].mean(axis=0)
    trend = pd.DataFrame(before.intensity[qc]).corrwith(pd.Series(order[qc])).abs()
    row = trend[level > np.median(level)].idxmax()
    figure = figure_of(3.4)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, matrix, title in zip(panels, (before, after), ("Before", "After"), strict=True):
        values = matrix.intensity[:, row]
        axes.plot(order[qc], values[qc], "s-", color="black", ms=4, lw=1, label="QC")
        for group in sorted(study.groups):
            axes.plot(order[groups == group], values[groups == group], "o", ms=5, label=group)
        axes.set(title=f"{title} qc-drift", xlabel="Injection order")
    panels[0].set(ylabel="Area (arbitrary units)", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    figure.suptitle(f"The row at m/z {before.rows['mz'][row]:.3f} in four reference plasmas")
    return rendered(figure)


def gap_filling(options: argparse.Namespace) -> Image.Image:
    folder = options.data / "plasma-qtof"
    matrix = matrix_of(folder, "native+native+requantify")
    # The clearest peak that the detector found in three runs or more, and missed in as many.
    found, missed = (matrix.cells_from(each).sum(axis=0) for each in ("detected", "requantified"))
    gappy = (found >= 3) & (missed >= 3) & (found + missed == len(matrix.runs))
    number = matrix.rows["peak_quality"][gappy].idxmax()
    row, members = matrix.rows.loc[number], members_of(matrix, number)
    figure = figure_of(3.9)
    panels = figure.subplots(2, 4, sharex=True, sharey=True).ravel()
    for index, (run, trace) in enumerate(chromatograms(folder, row, 10).items()):
        axes, member = panels[index], members[members["run"] == run].iloc[0]
        filled = member["origin"] == "requantified"
        colour, origin = (ORANGE, "gap filled") if filled else (BLUE, "detected")
        inside = trace["rt"].between(member["rt_min"], member["rt_max"])
        axes.plot(trace["rt"], trace["intensity"], color=GREY, lw=0.8)
        axes.fill_between(trace["rt"], trace["intensity"], where=inside, color=colour, alpha=0.6)
        axes.set_title(f"Run {index + 1}: {origin}", color=colour)
    figure.supxlabel("Retention time (s)", size=10)
    figure.supylabel("Intensity (counts)", size=10)
    figure.suptitle(f"A weak ion at m/z {row['mz']:.3f} in {len(matrix.runs)} plasma runs")
    return rendered(figure)


def report(options: argparse.Namespace) -> Image.Image:
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch, "report.png")
        command = [shutil.which("chromium"), *BROWSER_OPTIONS, f"--user-data-dir={scratch}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium does not start as root with its sandbox.
        command += [f"--screenshot={picture}", "--window-size={},{}".format(*REPORT_PIXELS)]
        page = (options.results / "report.html").resolve().as_uri()
        subprocess.run([*command, page], check=True, capture_output=True)
        return Image.open(io.BytesIO(picture.read_bytes()))


PICTURES = {
    draw.__name__.replace("_", "-"): draw
    for draw in (workflow, consensus_feature, drift, signal_drift, gap_filling, report)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PICTURES))
    parser.add_argument("--results", type=Path, metavar="FOLDER", help="a benchmark's folder")
    options = parser.parse_intermixed_args()
    names = options.names or list(PICTURES)
    if unknown := [name for name in names if name not in PICTURES]:
        parser.error(f"{unknown[0]!r} is not one of {', '.join(PICTURES)}")
    if "report" in names:
        if not options.results or not (options.results / "report.html").is_file():
            parser.error("`report` needs --results, a folder with a report.html")
        if not shutil.which("chromium"):
            parser.error("`report` needs chromium on the path")
    mpl.rcParams.update(STYLE)
    IMAGES.mkdir(exist_ok=True)
    for name in names:
        # A palette makes the file a third of the size.
        picture = PICTURES[name](options).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        picture.save(file := IMAGES / f"{name}.png", optimize=True)
        print(f"{file}: {file.stat().st_size // 1000} KB")


if __name__ == "__main__":
    main()
