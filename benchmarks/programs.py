"""asari, MassCube and TidyMS beside our workflows, on spiked and on plain replicate injections.

python benchmarks/programs.py DATA_FOLDER WORK_FOLDER [--parts a,b]

Install the three first, with `mscombo programs install asari masscube tidyms`. The work folder
keeps the cache and the benchmarks' reports. For the times, start with an empty one.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import replicates
from harness import add_selection, parser_for, print_table

import mscombo

PROGRAMS = ["asari", "masscube", "tidyms"]
DETECTORS, ALIGNERS = ["native", "openms-metabo"], ["native", "openms-kd"]
WORKFLOWS = [
    "native+native+requantify",
    "native+native",
    "openms-metabo+openms-kd+requantify",
    "openms-metabo+openms-kd",
    *PROGRAMS,
    *(f"{name}+requantify" for name in PROGRAMS),
]
MEASURES = {
    "ion_score": ("Ion score", "{:.1f}"),
    "ratio_error": ("Ratio error", "{:.2f}"),
    "reliable": ("Reliable", "{:.0f}"),
    "peaks": ("On a peak", "{:.2f}"),
    "missing": ("Missing", "{:.1%}"),
    "seconds": ("Seconds", "{:.0f}"),
}


def ranking_of(study: mscombo.Study, folder: Path, engine: mscombo.Engine) -> pd.DataFrame:
    ranking = mscombo.benchmark(
        study,
        folder,
        detectors=DETECTORS,
        aligners=ALIGNERS,
        pipelines=PROGRAMS,
        steps=["none", "requantify"],
        engine=engine,
    ).ranking
    return ranking[ranking["workflow"].isin(WORKFLOWS)]


def cells(line: pd.Series, measures: list[str]) -> list[str]:
    if line["status"] != "ok":
        return [f"`{line['workflow']}`", line["status"]]
    return [f"`{line['workflow']}`", *(MEASURES[name][1].format(line[name]) for name in measures)]


def judged_lines(
    name: str, data: Path, work: Path, engine: mscombo.Engine, measures: list[str]
) -> Iterator[list[object]]:
    study = mscombo.read_study(data / name / "design.tsv")
    for _, line in ranking_of(study, work / name, engine).iterrows():
        verdict = []
        if line["status"] == "ok":
            matrix = mscombo.run(study, line["workflow"], engine=engine)
            judged = replicates.judged(matrix, data, name)
            verdict = [judged["reliable"], f"{judged['peaks']:.2f}", f"{judged['rows']:,}"]
        yield [*cells(line, measures), *verdict]


def main() -> None:
    parser = parser_for(__doc__, *replicates.JUDGED)
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    add_selection(parser, "--parts", ["spiked", "orbitrap-qc", "plasma-qtof"])
    parser.set_defaults(parts=["spiked", "orbitrap-qc"])
    arguments = parser.parse_args()
    data, work = arguments.data, arguments.work
    engine = mscombo.Engine(cache=work / "cache")
    for part in arguments.parts:
        measures = list(MEASURES)[0 if part == "spiked" else 2 :]
        headings = ["Workflow", *(MEASURES[name][0] for name in measures)]
        if part == "spiked":
            plasma = mscombo.read_study(data / "plasma-qtof/design.tsv")
            ranking = ranking_of(mscombo.spike(plasma, work / "runs"), work / part, engine)
            lines = (cells(line, measures) for _, line in ranking.iterrows())
            print_table("Spiked `plasma-qtof`", headings, lines)
        else:
            headings += ["Judge: reliable", "On a peak", "Rows"]
            judged = judged_lines(part, data, work, engine, measures)
            print_table(f"Replicates of `{part}`", headings, judged)


if __name__ == "__main__":
    main()
