"""Workflows and programs on real replicate injections, judged against the raw chromatograms.

python benchmarks/real_replicates.py DATA_FOLDER [--workflows a,b]

Install the programs first, with `mscombo programs install asari masscube tidyms`.
"""

from collections.abc import Iterator
from pathlib import Path

import replicates
from harness import parser_for, print_table

import mscombo

HEADINGS = {
    "plasma-qtof": ["QTOF: reliable", "On a peak", "Missing", "Rows / sporadic", "Of 14 ions"],
    "orbitrap-qc": ["Orbitrap: reliable", "On a peak"],
    "falkor": ["`falkor`: good / bad"],
}


def figures(matrix: mscombo.FeatureMatrix, data: Path, name: str) -> list[object]:
    if name == "falkor":
        return ["{} / {}".format(*replicates.falkor_labels_met(matrix, data))]
    judged = replicates.judged(matrix, data, name)
    cells = [judged["reliable"], f"{judged['peaks']:.2f}"]
    if name == "plasma-qtof":
        cells += [f"{judged['missing']:.1%}", f"{judged['rows']:,} / {judged['sporadic']:,}"]
        cells.append(len(replicates.plasma_ions_measured(matrix, data)))
    return cells


def line(workflow: str, data: Path) -> Iterator[object]:
    yield f"`{workflow}`"
    for name, headings in HEADINGS.items():
        try:
            matrix = mscombo.run(mscombo.read_study(data / name / "design.tsv"), workflow)
        except mscombo.MscomboError as error:
            yield from [f"No result: {error}", *[""] * (len(headings) - 1)]
        else:
            yield from figures(matrix, data, name)


def main() -> None:
    parser = parser_for(__doc__, *HEADINGS)
    parser.add_argument("--workflows", default=",".join(replicates.WORKFLOWS), metavar="a,b")
    options = parser.parse_args()
    headings = ["Workflow", *(heading for each in HEADINGS.values() for heading in each)]
    lines = (list(line(workflow, options.data)) for workflow in options.workflows.split(","))
    print_table("Real replicates", headings, lines)


if __name__ == "__main__":
    main()
