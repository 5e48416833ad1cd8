"""How time and memory grow with the number of runs and with the size of a run.

python benchmarks/scale.py DATA_FOLDER [--parts a,b] [--quick]

Elapsed times, and so the speed-up of two jobs, need an idle machine.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import file_formats
import pandas as pd
from harness import Cost, add_selection, command_cost, parser_for, print_table
from raw_files import tiled

import mscombo

WORKFLOW = "native+native+requantify"
LEVELS = (1, 2, 6)
HEADINGS = ["Elapsed (s)", "CPU (s)", "Peak GB"]


def cells(cost: Cost) -> list[str]:
    return [f"{cost.elapsed:.1f}", f"{cost.cpu:.1f}", f"{cost.gigabytes:.2f}"]


def ratios(larger: Cost, smaller: Cost) -> list[str]:
    return [f"{a / b:.1f} times" for a, b in zip(larger, smaller, strict=True)]


def studies(options: argparse.Namespace, scratch: Path) -> None:
    few, many = (2, 4) if options.quick else (4, 40)
    mscombo.simulate(
        scratch, levels=LEVELS, replicates=many, background_peptides=1000, noise_peaks=300
    )
    design = pd.read_csv(scratch / "design.tsv", sep="\t")

    def measure(replicates: int, jobs: int) -> tuple[Cost, list[object]]:
        """Each with an empty cache."""
        folder = Path(tempfile.mkdtemp(dir=scratch))
        table, output = scratch / f"design-{replicates}.tsv", folder / "matrix.parquet"
        mscombo.write_table(design.groupby("group").head(replicates), table)
        engine = ["--jobs", str(jobs), "--cache", str(folder / "cache")]
        cost = command_cost("run", table, "--workflow", WORKFLOW, "-o", output, *engine)
        matrix = mscombo.read_matrix(output)
        return cost, [len(matrix.runs), jobs, len(matrix), len(matrix.members), *cells(cost)]

    def lines() -> Iterator[list[object]]:
        measure(1, 1)  # Compiles the kernels.
        costs = []
        for replicates, jobs in ((few, 1), (many, 1), (many, 2)):
            cost, line = measure(replicates, jobs)
            costs.append(cost)
            yield line
        small, large, shared = costs
        yield [f"{many / few:g} times the runs", 1, "", "", *ratios(large, small)]
        yield ["Speed-up of two jobs", "", "", "", f"{large.elapsed / shared.elapsed:.2f}"]

    peaks = len(mscombo.read_run(scratch / design["file"][0]).mz)
    title = (
        f"`mscombo run --workflow {WORKFLOW}`, simulated runs of about {round(peaks, -4):,} peaks"
    )
    print_table(title, ["Runs", "Jobs", "Rows", "Members", *HEADINGS], lines())


def runs(options: argparse.Namespace, scratch: Path) -> None:
    original = options.data / "bsa/BSA1.mzML"
    mz_copies, longer = (1, 2) if options.quick else (4, 10)

    def measure(file: Path) -> tuple[Cost, int]:
        output = scratch / f"{file.stem}.parquet"
        return command_cost("detect", "native", file, "-o", output), len(mscombo.read_list(output))

    def lines() -> Iterator[list[object]]:
        measure(original)  # Compiles the kernels.
        costs = []
        for time_copies in (1, longer):
            run = tiled(mscombo.read_run(original), mz_copies, time_copies)
            mscombo.write(run, file := scratch / f"tiled-{time_copies}.mzML")
            cost, features = measure(file)
            costs.append(cost)
            yield [f"{len(run.mz) / 1e6:.1f} million", features, *cells(cost)]
        yield [f"{longer} times the peaks", "", *ratios(costs[1], costs[0])]

    title = "`mscombo detect native` on copies of BSA1 in one mzML, start-up and reading included"
    print_table(title, ["Peaks", "Features", *HEADINGS], lines())


def formats(options: argparse.Namespace, scratch: Path) -> None:
    members = file_formats.MEMBERS // (20 if options.quick else 1)
    file_formats.print_rates(members, ["parquet", "xml"])


PARTS = {"studies": studies, "runs": runs, "formats": formats}


def main() -> None:
    parser = parser_for(__doc__, "bsa")
    add_selection(parser, "--parts", PARTS)
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the script")
    options = parser.parse_args()
    for part in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](options, Path(scratch))


if __name__ == "__main__":
    main()
