"""asari, MassCube, TidyMS and OpenMS beside our workflows, on real runs with in-silico spikes.

python benchmarks/programs.py DATA_FOLDER WORK_FOLDER

Install the first three with `mscombo programs install asari masscube tidyms`. The benchmark's
report is WORK_FOLDER/spiked/report.html.
"""

from pathlib import Path

import pandas as pd
from harness import parser_for, print_table
from replicates import PROGRAMS, WORKFLOWS

import mscombo

MEASURES = {
    "ion_score": ("Spike-in score", "{:.1f}"),
    "ratio_error": ("Ratio error", "{:.2f}"),
    "reliable": ("Reliable", "{:.0f}"),
    "peaks": ("On a peak", "{:.2f}"),
    "missing": ("Missing", "{:.1%}"),
}


def cells(line: pd.Series) -> list[str]:
    if line["status"] != "ok":
        return [f"`{line['workflow']}`", line["status"]]
    values = (style.format(line[name]) for name, (_, style) in MEASURES.items())
    return [f"`{line['workflow']}`", *values]


def main() -> None:
    parser = parser_for(__doc__, "plasma-qtof")
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    options = parser.parse_args()
    plasma = mscombo.read_study(options.data / "plasma-qtof/design.tsv")
    study = mscombo.spike(plasma, options.work / "runs")
    race = mscombo.benchmark(
        study,
        options.work / "spiked",
        detectors="native,openms-metabo",
        aligners="native,openms-kd",
        pipelines=PROGRAMS,
        steps="none,requantify",
    )
    # OpenMS's gap filling is too slow to follow every alignment.
    filled = mscombo.benchmark(
        study,
        options.work / "openms",
        detectors="openms-metabo",
        aligners="openms-kd",
        steps="openms-requantify",
    )
    ranking = pd.concat([race.ranking, filled.ranking]).sort_values("ion_score", ascending=False)
    shown = [*WORKFLOWS, *(each.name for each in race.shortlist)]
    lines = (cells(line) for _, line in ranking.iterrows() if line["workflow"] in shown)
    headings = ["Workflow", *(heading for heading, _ in MEASURES.values())]
    print_table(f"`plasma-qtof` with {len(study.spikes)} spiked ions", headings, lines)
    print(f"Recommended: `{race.best and race.best.name}`")


if __name__ == "__main__":
    main()
