"""Workflows on real replicate injections, judged against the raw chromatograms.

python benchmarks/real_replicates.py DATA_FOLDER [--workflows a,b]
"""

from pathlib import Path

import replicates
from harness import parser_for, print_table

import mscombo

SETS = ("plasma-qtof", "orbitrap-qc", "falkor")
WORKFLOWS = (
    "native+native+requantify,native+native,"
    "openms-metabo+openms-kd+requantify,openms-metabo+openms-kd+openms-requantify,"
    "openms-metabo+openms-kd"
)


def line(workflow: str, data: Path) -> list[object]:
    plasma, orbitrap, falkor = (
        mscombo.run(mscombo.read_study(data / name / "design.tsv"), workflow) for name in SETS
    )
    tof, trap = replicates.judged(plasma, data, SETS[0]), replicates.judged(orbitrap, data, SETS[1])
    return [
        f"`{workflow}`",
        tof["reliable"],
        f"{tof['peaks']:.2f} / {tof['top_peaks']:.2f}",
        f"{tof['missing']:.1%}",
        f"{tof['rows']:,} / {tof['sporadic']:,}",
        len(replicates.plasma_ions_measured(plasma, data)),
        f"{trap['reliable']} / {trap['peaks']:.2f}",
        "{} / {}".format(*replicates.falkor_labels_met(falkor, data)),
    ]


def main() -> None:
    parser = parser_for(__doc__, *SETS)
    parser.add_argument("--workflows", default=WORKFLOWS, metavar="a,b")
    options = parser.parse_args()
    headings = [
        "Workflow",
        "QTOF: reliable",
        "On a peak: all / top 100",
        "Missing",
        "Rows / sporadic",
        "Of 14 ions",
        "Orbitrap: reliable / on a peak",
        "`falkor`: of 63 good / 44 bad",
    ]
    lines = (line(workflow, options.data) for workflow in options.workflows.split(","))
    print_table("Real replicates", headings, lines)


if __name__ == "__main__":
    main()
