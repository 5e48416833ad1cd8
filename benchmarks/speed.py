"""The time and memory of whole commands, beside other programs as their users run them.

python benchmarks/speed.py DATA_FOLDER [--parts a,b] [--quick]

It needs an idle machine, and `mscombo programs install asari masscube tidyms`. Every command
starts with an empty result cache and compiled kernels, and may use all cores.
"""

import compileall
import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import measures
import pandas as pd
from harness import Cost, add_selection, command_cost, parser_for, print_table, python_cost
from replicates import PROGRAMS
from tiling import tiled

import mscombo
import mscombo_converters
import mscombo_modules

NATIVE = "native+native+requantify"
OPENMS = "openms-metabo+openms-kd+openms-requantify"
BIOSAUR2 = """
import sys
import pyopenms as oms

experiment, algorithm = oms.MSExperiment(), oms.Biosaur2Algorithm()
oms.MzMLFile().load(sys.argv[1], experiment)
algorithm.setMSData(experiment)
algorithm.run(oms.FeatureMap())
"""
"""With its own defaults, which are quicker than those of our wrapper. It writes no file."""
KD_LINKER = """
import sys
import pyopenms as oms

maps = [oms.FeatureMap() for _ in sys.argv[1:]]
for file, features in zip(sys.argv[1:], maps):
    oms.FeatureXMLFile().load(file, features)
linker = oms.FeatureGroupingAlgorithmKD()
settings = linker.getParameters()
settings.setValue("mz_unit", "Da")
settings.setValue("warp:mz_tol", 0.03)
settings.setValue("link:mz_tol", 0.03)
settings.setValue("link:rt_tol", 20.0)
linker.setParameters(settings)
linker.group(maps, oms.ConsensusMap())
"""
"""With tolerances that suit Lange's M1. It writes no file."""
PIPELINE = """
import sys
import mscombo

program = mscombo.get_module("pipeline", sys.argv[1])
program.function(mscombo.read_runs(mscombo.read_study(sys.argv[2])), program.validate({}))
"""
"""`mscombo run` would give the program one core."""


class Setting(NamedTuple):
    data: Path
    scratch: Path
    quick: bool


Line = tuple[str, str, Cost]
"""The work, the program that does it, and what that costs."""


def workflow_cost(design: Path, workflow: str, scratch: Path) -> Cost:
    with tempfile.TemporaryDirectory(dir=scratch) as cache:
        output = scratch / "matrix.parquet"
        return command_cost("run", design, "--workflow", workflow, "-o", output, "--cache", cache)


def detection(setting: Setting) -> Iterator[Line]:
    small, large = setting.data / "bsa/BSA2.mzML", setting.scratch / "tiled.mzML"
    run = tiled(mscombo.read_run(small), *((1, 1) if setting.quick else (5, 8)))
    mscombo.write(run, large)
    detect = partial(command_cost, "detect", "native", "-o", setting.scratch / "list.parquet")
    detect(small)  # Compiles the kernels.
    work = f"Detection in a `bsa` run, tiled to {len(run.mz) / 1e6:.1f} million centroids"
    yield work, "`mscombo detect native`", detect(large)
    yield "", "OpenMS's Biosaur2", python_cost("-c", BIOSAUR2, large)


def alignment(setting: Setting) -> Iterator[Line]:
    lists, _ = measures.read_lange(setting.data / "lange2008/M1")
    files = []
    for features in lists[: 3 if setting.quick else None]:
        files.append(setting.scratch / f"{features.run}.featureXML")
        mscombo.write(features, files[-1])
    align = partial(command_cost, "align", "native", "-o", setting.scratch / "matrix.parquet")
    align(*files[:3])  # Compiles the kernels.
    work = f"Alignment of Lange's M1, {len(files)} featureXML files"
    yield work, "`mscombo align native`", align(*files)
    yield "", "OpenMS's KD linker", python_cost("-c", KD_LINKER, *files)


def workflows(setting: Setting) -> Iterator[Line]:
    name = "falkor" if setting.quick else "plasma-qtof"
    design = setting.data / name / "design.tsv"
    workflow_cost(design, NATIVE, setting.scratch)  # Compiles the kernels.
    work = f"From raw files to a matrix, `{name}`"
    yield work, f"`{NATIVE}`", workflow_cost(design, NATIVE, setting.scratch)
    yield "", f"`{OPENMS}`", workflow_cost(design, OPENMS, setting.scratch)
    for program in PROGRAMS:
        yield "", f"`{program}`", python_cost("-c", PIPELINE, program, design)


def growth(setting: Setting) -> Iterator[Line]:
    few, many = (1, 2) if setting.quick else (4, 20)
    folder = setting.scratch / "study"
    study = mscombo.simulate(
        folder, levels=(1, 2, 6), replicates=many, background_peptides=1000, noise_peaks=300
    )
    centroids = round(len(mscombo.read_run(study.injections[0].file).mz), -4)
    table, design = pd.read_csv(folder / "design.tsv", sep="\t"), folder / "part.tsv"

    def measure(replicates: int) -> Line:
        mscombo.write_table(part := table.groupby("group").head(replicates), design)
        work = f"{len(part)} simulated runs of {centroids:,} centroids"
        return work, f"`{NATIVE}`", workflow_cost(design, NATIVE, setting.scratch)

    measure(1)  # Compiles the kernels.
    yield from map(measure, (few, many))


PARTS = {"detection": detection, "alignment": alignment, "workflows": workflows, "growth": growth}


def main() -> None:
    parser = parser_for(__doc__, "bsa", "lange2008", "plasma-qtof", "falkor")
    add_selection(parser, "--parts", PARTS)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to try the script")
    options = parser.parse_args()
    for limit in ("MSCOMBO_JOBS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.pop(limit, None)
    for package in (mscombo, mscombo_modules, mscombo_converters):  # As pip does on installing.
        compileall.compile_dir(package.__path__[0], quiet=2)
    with tempfile.TemporaryDirectory() as scratch:
        setting = Setting(options.data, Path(scratch), options.quick)
        lines = (
            [work, program, f"{cost.elapsed:.1f}", f"{cost.cpu:.1f}", f"{cost.gigabytes:.2f}"]
            for part in options.parts
            for work, program, cost in PARTS[part](setting)
        )
        headings = ["Work", "Program", "Time (s)", "CPU time (s)", "Memory (GB)"]
        print_table("Time and memory", headings, lines)


if __name__ == "__main__":
    main()
