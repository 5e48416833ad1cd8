"""The native modules beside pyOpenMS and beside their targets, as one Markdown table.

python benchmarks/native_targets.py DATA_FOLDER [--lines a,b] [--without-openms]

All parameters are defaults. `tiled` and `1000-runs` take minutes each, and up to 6 GB.
"""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import measures
import numpy as np
from harness import (
    REPEATS,
    add_selection,
    command_cost,
    isolated,
    parser_for,
    peak_gigabytes,
    print_table,
    python_cost,
    timed,
    timed_warm,
)
from raw_files import tiled

import mscombo
import mscombo_converters
import mscombo_modules
from mscombo.analysis.quality.lange import alignment_accuracy

DETECTORS = ("native", "openms-biosaur2")
ALIGNERS = ("native", "openms-kd")
WORKFLOWS = ("native+native+requantify", "openms-biosaur2+openms-kd")
FOUND = 0.85
"""The share of the simulated ions that a run has."""
ONE_OFF = 0.01
"""Features of one run only, relative to the ions."""
PLAIN_BIOSAUR2 = """
import sys
import pyopenms as oms

experiment, features, algorithm = oms.MSExperiment(), oms.FeatureMap(), oms.Biosaur2Algorithm()
oms.MzMLFile().load(sys.argv[1], experiment)
algorithm.setMSData(experiment)
algorithm.run(features)
"""
"""With its own defaults, which are quicker than those of our wrapper. It writes no file."""


class Setting(NamedTuple):
    data: Path
    scratch: Path
    sides: int
    """2 with pyOpenMS, and 1 without."""


class Line(NamedTuple):
    work: str
    values: list[float]
    """Ours, then pyOpenMS's if there is one."""
    format: str
    target: str = ""
    met: bool | None = None

    def cells(self) -> list[str]:
        ours, theirs = [*(format(value, self.format) for value in self.values), ""][:2]
        compared = len(self.values) > 1 and self.values[1]
        ratio = f"{self.values[0] / self.values[1]:.3g}" if compared else ""
        verdict = "" if self.met is None else "yes" if self.met else "**no**"
        return [self.work, theirs, ours, ratio, self.target, verdict]


def at_least(work: str, values: list[float], style: str, floor: float) -> Line:
    return Line(work, values, style, f"≥ {floor:g}", values[0] >= floor)


def under(work: str, values: list[float], style: str, limit: float) -> Line:
    return Line(work, values, style, f"< {limit:g}", values[0] < limit)


def faster(work: str, seconds: list[float], factor: int) -> Line:
    met = seconds[0] * factor <= seconds[1] if len(seconds) > 1 else None
    return Line(work, seconds, ".2f", f"ratio ≤ {1 / factor:g}", met)


def alignment_cost(runs: int, features: int) -> tuple[float, float]:
    """Processor seconds of aligning simulated lists, and the peak memory with the lists."""
    sys.path.append(str(Path(__file__).parents[1]))
    from tests.drifting_lists import drifting_lists

    mscombo.align(drifting_lists())
    ions = round(features / (FOUND + ONE_OFF))
    lists = drifting_lists(runs, ions, found=FOUND, noise=ONE_OFF)
    return timed(partial(mscombo.align, lists))[1], peak_gigabytes()


def workflows(setting: Setting) -> Iterator[Line]:
    folder = setting.data / "mssim"
    study = mscombo.read_study(folder / "design.tsv", folder / "spikes.tsv")
    engine = mscombo.Engine(cache=setting.scratch / "cache")
    matrices = [mscombo.run(study, name, engine=engine) for name in WORKFLOWS[: setting.sides]]
    scores = [mscombo.score(matrix, study) for matrix in matrices]
    yield at_least("mssim: summed `ion_score`", [each.ion_score for each in scores], ".0f", 200)
    yield Line("mssim: spiked ions with a row", [each.ions_found for each in scores], ".0f")
    missing = [
        100 * matrix.select_rows(matrix.cells_from("detected").sum(axis=0) >= 3).missing
        for matrix in matrices
    ]
    yield under("mssim: missing cells in rows detected in 3 or more runs (%)", missing, ".1f", 3)


def mssim_detection(setting: Setting) -> Iterator[Line]:
    run = mscombo.read_run(setting.data / "mssim/L1_r1.mzML")
    ions = measures.mssim_ions(setting.data)
    lists = [mscombo.detect(run, detector) for detector in DETECTORS[: setting.sides]]
    found, true = zip(*(measures.found_and_true(each, ions) for each in lists), strict=True)
    yield at_least("mssim L1_r1: true ions found", list(found), ".3f", 0.6)
    yield at_least("mssim L1_r1: features that are true", list(true), ".3f", 0.9)


def bsa_detection(setting: Setting) -> Iterator[Line]:
    runs = [mscombo.read_run(file) for file in sorted((setting.data / "bsa").glob("*.mzML"))]
    searches = [measures.bsa_identifications(setting.data, run.name) for run in runs]
    counts: list[float] = []
    for detector in DETECTORS[: setting.sides]:
        lists = [mscombo.detect(run, detector) for run in runs]
        found = np.concatenate(list(map(measures.identified_with_feature, lists, searches)))
        counts.append(found.sum())
    yield at_least(f"bsa: identified ions with a feature, of {len(found)}", counts, ".0f", 80)
    seconds = [
        timed_warm(partial(mscombo.detect, runs[0], detector))[1]
        for detector in DETECTORS[: setting.sides]
    ]
    yield faster("Detecting BSA1, warm, reading apart (CPU s)", seconds, 4)


def lange(setting: Setting) -> Iterator[Line]:
    aligners = ALIGNERS[: setting.sides]
    for name, floor in (("P1", 0.92), ("M1", 0.84)):
        folders = sorted((setting.data / "lange2008").glob(f"{name}*"))
        cases = [measures.read_lange(folder) for folder in folders]
        f = [
            [alignment_accuracy(mscombo.align(lists, aligner), truth).f for lists, truth in cases]
            for aligner in aligners
        ]
        yield at_least(f"Lange {name}: F", np.mean(f, axis=1).tolist(), ".3f", floor)
    seconds = [timed_warm(partial(mscombo.align, cases[0][0], aligner))[1] for aligner in aligners]
    yield faster("Aligning M1, warm (CPU s)", seconds, 5)


def tiled_command(setting: Setting) -> Iterator[Line]:
    small, large = setting.data / "bsa/BSA2.mzML", setting.scratch / "tiled.mzML"
    run = tiled(mscombo.read_run(small))
    mscombo.write(run, large)
    for package in (mscombo, mscombo_modules, mscombo_converters):  # As pip does on installing.
        compileall.compile_dir(package.__path__[0], quiet=2)
    detect = partial(command_cost, "detect", "native", "-o", setting.scratch / "out.parquet")
    detect(small)  # Compiles the kernels.
    costs = [sorted(detect(large) for _ in range(REPEATS))[REPEATS // 2]]
    if setting.sides > 1:
        costs.append(python_cost("-c", PLAIN_BIOSAUR2, large))
    elapsed, processor, memory = map(list, zip(*costs, strict=True))
    work = f"`mscombo detect` on {len(run.mz) / 1e6:.1f} million peaks"
    yield faster(f"{work} (elapsed s)", elapsed, 20)
    yield Line(f"{work} (CPU s)", processor, ".2f")
    yield under(f"{work} (GB)", memory, ".2f", 1.1)


def hundred_runs(setting: Setting) -> Iterator[Line]:
    seconds, memory = isolated(partial(alignment_cost, 100, 50_000))
    yield under("Aligning 100 runs × 50,000, simulated (CPU s)", [seconds], ".1f", 60)
    yield under("Aligning 100 runs × 50,000, simulated (GB)", [memory], ".2f", 4)


def thousand_runs(setting: Setting) -> Iterator[Line]:
    few, _ = isolated(partial(alignment_cost, 100, 30_000))
    yield Line("Aligning 100 runs × 30,000, simulated (CPU s)", [few], ".1f")
    many, memory = isolated(partial(alignment_cost, 1000, 30_000))
    yield Line("Aligning 1,000 runs × 30,000, simulated (CPU s)", [many], ".1f")
    yield under("The same, in times of 100 runs", [many / few], ".1f", 12)
    yield under("Aligning 1,000 runs × 30,000, simulated (GB)", [memory], ".2f", 6)


LINES = {
    "workflows": workflows,
    "mssim": mssim_detection,
    "bsa": bsa_detection,
    "lange": lange,
    "tiled": tiled_command,
    "100-runs": hundred_runs,
    "1000-runs": thousand_runs,
}


def measured(names: list[str], setting: Setting) -> Iterator[Line]:
    for name in names:
        try:
            yield from LINES[name](setting)
        except (mscombo.MscomboError, subprocess.CalledProcessError) as error:
            yield Line(f"`{name}` failed: {error}", [np.nan], "", met=False)


def main() -> None:
    parser = parser_for(__doc__, "lange2008", "mssim", "bsa")
    add_selection(parser, "--lines", LINES)
    parser.add_argument("--without-openms", action="store_true", help="measure only ours")
    options = parser.parse_args()
    headings = ["Work", "pyOpenMS", "Ours", "Ratio", "Target", "Met"]
    with tempfile.TemporaryDirectory() as scratch:
        setting = Setting(options.data, Path(scratch), 1 if options.without_openms else 2)
        lines = map(Line.cells, measured(options.lines, setting))
        print_table("The native modules and their targets", headings, lines)
    print(f"Ours is `{WORKFLOWS[0]}`, and pyOpenMS `{WORKFLOWS[1]}`, or their parts.")
    print(
        "`mscombo detect` is the median of three, beside Biosaur2Algorithm with its own defaults."
    )
    print("benchmarks/requantification.py checks the q-values against decoys.")


if __name__ == "__main__":
    main()
