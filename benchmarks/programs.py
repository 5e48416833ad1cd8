"""asari, MassCube and TidyMS beside our workflows, on spiked and on plain replicate injections.

python benchmarks/programs.py DATA_FOLDER WORK_FOLDER [--parts a,b]

Install the three first, with `mscombo programs install asari masscube tidyms`. The work folder
keeps the cache and the benchmark's report. For the times, start with an empty one.
"""

from collections.abc import Iterator
from pathlib import Path

import replicates
from harness import add_selection, parser_for, print_table

import mscombo
from mscombo.analysis.measures.measuring import measure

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
SPIKED = {
    "Spike-in score": "{ion_score:.1f}",
    "Ratio error": "{ratio_error:.2f}",
    "Reliable": "{reliable:.0f}",
    "On a peak": "{peaks:.2f}",
    "Missing": "{missing:.1%}",
    "Seconds": "{seconds:.0f}",
}
REPLICATES = [
    "Reliable",
    "On a peak",
    "Missing",
    "Rows",
    "Judge: reliable",
    "On a peak: all / top 100",
]


def spiked_lines(data: Path, work: Path, engine: mscombo.Engine) -> Iterator[list[object]]:
    plasma = mscombo.read_study(data / "plasma-qtof/design.tsv")
    ranking = mscombo.benchmark(
        mscombo.spike(plasma, work / "runs"),
        work / "spiked",
        detectors=DETECTORS,
        aligners=ALIGNERS,
        pipelines=PROGRAMS,
        steps=["none", "requantify"],
        engine=engine,
    ).ranking
    for line in ranking[ranking["workflow"].isin(WORKFLOWS)].to_dict("records"):
        cells = SPIKED.values() if line["status"] == "ok" else ["{status}: {reason}"]
        yield [f"`{line['workflow']}`", *(cell.format_map(line) for cell in cells)]


def replicate_lines(name: str, data: Path, engine: mscombo.Engine) -> Iterator[list[object]]:
    """Two runs are too few for `benchmark` to rank, so its measures are taken directly."""
    study = mscombo.read_study(data / name / "design.tsv")
    runs = mscombo.read_runs(study)
    for workflow in WORKFLOWS:
        matrix = mscombo.run(study, workflow, engine=engine)
        ours, judged = measure(matrix, study, runs), replicates.judged(matrix, data, name)
        yield [
            f"`{workflow}`",
            ours.reliable,
            f"{ours.peaks:.2f}",
            f"{ours.missing:.1%}",
            f"{ours.rows:,}",
            judged["reliable"],
            f"{judged['peaks']:.2f} / {judged['top_peaks']:.2f}",
        ]


def main() -> None:
    parser = parser_for(__doc__, *replicates.JUDGED)
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    add_selection(parser, "--parts", ["spiked", *replicates.JUDGED])
    parser.set_defaults(parts=["spiked", "orbitrap-qc"])
    arguments = parser.parse_args()
    data, work = arguments.data, arguments.work
    engine = mscombo.Engine(cache=work / "cache")
    for part in arguments.parts:
        if part == "spiked":
            lines = spiked_lines(data, work, engine)
            print_table("Spiked `plasma-qtof`", ["Workflow", *SPIKED], lines)
        else:
            lines = replicate_lines(part, data, engine)
            print_table(f"Replicates of `{part}`", ["Workflow", *REPLICATES], lines)


if __name__ == "__main__":
    main()
