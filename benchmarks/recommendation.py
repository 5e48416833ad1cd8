"""What `mscombo recommend` costs on full-size runs, and whether it agrees with the full grid.

python benchmarks/recommendation.py DATA_FOLDER WORK_FOLDER [--parts a,b] [--studies a,b]

`cost` tiles eight simulated runs of mssim to 6 and 12 million centroids, and starts each command
with an empty cache; it needs an idle machine. `agreement` keeps its cache in the work folder.
"""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
from harness import Cost, add_selection, command_cost, parser_for, print_table
from raw_files import tiled
from spike_agreement import SIMULATED

import mscombo

NATIVE = "native+native+requantify"
TIME_COPIES = {"6M": 8, "12M": 16}
STUDIES = ("mssim", "faahko", "plasma-qtof", "simulated")
_BACKGROUND = {**SIMULATED["tof"], "seed": 23, "background_peptides": 1500, "spiked_peptides": 80}


def large_runs(data: Path, folder: Path, time_copies: int) -> int:
    """Returns the centroids of one. Apart from mssim's few spikes, the eight are replicates."""
    for each in mscombo.read_study(data / "mssim").injections[:8]:
        run = tiled(mscombo.read_run(each.file), 4, time_copies)
        if not (folder / f"{each.run}.mzML").exists():
            mscombo.write(run, folder / f"{each.run}.mzML")
    return len(run.mz)


def costs(data: Path, work: Path, sizes: Sequence[str]) -> Iterator[list[str]]:
    def cold(*arguments: str | Path) -> Cost:
        shutil.rmtree(work / "cold", ignore_errors=True)
        return command_cost(*arguments, "--cache", work / "cold")

    for size in sizes:
        runs, out = work / size, work / f"out-{size}"
        centroids = large_runs(data, runs, TIME_COPIES[size])
        once = cold("run", runs, "--workflow", NATIVE, "-o", work / "matrix.parquet")
        race = cold("recommend", runs, "-o", out)
        yield [
            f"{centroids / 1e6:.1f} million",
            f"{once.elapsed:.0f} s",
            f"{race.elapsed:.0f} s",
            f"{race.elapsed / once.elapsed:.1f}",
            f"{race.gigabytes:.1f} GB",
            f"`{mscombo.Workflow.load(out / 'best.toml').name}`",
        ]


def study_named(name: str, data: Path, work: Path) -> mscombo.Study:
    if name == "simulated":
        return mscombo.simulate(work / "simulated", **_BACKGROUND)
    spikes = data / name / "spikes.tsv"
    return mscombo.read_study(data / name, spikes if spikes.exists() else None)


def agreement(name: str, data: Path, work: Path, seeds: Sequence[int]) -> Iterator[list[object]]:
    """The full grid has the race's seed, and so the same spikes and groups on the whole runs."""
    study, engine = study_named(name, data, work), mscombo.Engine(cache=work / "cache")
    for seed in seeds:
        raced = mscombo.recommend(study, work / f"{name}-{seed}", seed=seed, engine=engine)
        full = mscombo.recommend(
            study, work / f"{name}-full", seed=seed, exhaustive=True, engine=engine
        ).ranking.set_index("workflow")
        line: pd.Series = full.loc[raced.best.name]
        rounds = [*raced.earlier_rounds, raced]
        yield [
            name,
            seed,
            ", ".join(f"{len(each.results)} on {each.basis.share:.0%}" for each in rounds),
            f"`{raced.best.name}`",
            "yes" if line["recommended"] else "no",
            "yes" if line["shortlist"] else "no",
            f"{line['ion_score'] / full['ion_score'].max():.1%}",
        ]


def main() -> None:
    parser = parser_for(__doc__, *STUDIES[:3])
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    add_selection(parser, "--parts", ["cost", "agreement"])
    add_selection(parser, "--sizes", TIME_COPIES)
    add_selection(parser, "--studies", STUDIES)
    parser.add_argument("--seeds", default="0,1,2,3,4")
    arguments = parser.parse_args()
    data, work, seeds = arguments.data, arguments.work, [*map(int, arguments.seeds.split(","))]
    if "cost" in arguments.parts:
        headings = ["Centroids a run", "`run`", "`recommend`", "Ratio", "Memory", "Choice"]
        print_table("Eight full-size runs", headings, costs(data, work, arguments.sizes))
    if "agreement" in arguments.parts:
        print_table(
            "The race against the full grid",
            ["Study", "Seed", "Rounds", "Choice", "The same", "Shortlist", "Of the best score"],
            (line for name in arguments.studies for line in agreement(name, data, work, seeds)),
        )


if __name__ == "__main__":
    main()
