"""CPU time and memory of reading a large mzML, and CPU time of the OpenMS wrappers.

python benchmarks/raw_files.py DATA_FOLDER
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from harness import parser_for, print_table, python_cost, timed

import mscombo

MZ_STEP = 41.37
"""The copies interleave, so that scans become denser, and none lies on another's isotopes."""
RUNS = ("mssim/L1_r1.mzML", "bsa/BSA1.mzML", "faahko/ko15.CDF")


def tiled(run: mscombo.Run, mz_copies: int = 5, time_copies: int = 8) -> mscombo.Run:
    """The run several times over in m/z, and several times in a row."""
    scans = []
    for index, rt in enumerate(run.rt):
        mz, intensity = run.scan(index)
        shifted = np.add.outer(MZ_STEP * np.arange(mz_copies), mz).ravel()
        order = np.argsort(shifted, kind="stable")
        scans.append((rt, shifted[order], np.tile(intensity, mz_copies)[order]))
    length = run.rt[-1] - run.rt[0] + 1
    repeated = [(rt + n * length, mz, y) for n in range(time_copies) for rt, mz, y in scans]
    return mscombo.Run.from_scans("tiled", repeated)


def large_file(data: Path) -> Iterator[list[str]]:
    run = tiled(mscombo.read_run(data / "bsa/BSA1.mzML"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tiled.mzML")
        _, seconds = timed(lambda: mscombo.write(run, path))
        yield [f"Writing {len(run.mz) / 1e6:.0f} million peaks", f"{seconds:.1f}"]
        cost = python_cost("-c", "import sys, mscombo; mscombo.read_run(sys.argv[1])", path)
        yield ["Reading them, start-up included", f"{cost.cpu:.1f}", f"{cost.gigabytes:.2f}"]


def detectors(data: Path) -> Iterator[list[str]]:
    runs = [mscombo.read_run(data / name) for name in RUNS]
    for detector in ("openms-biosaur2", "openms-metabo", "openms-centroided"):
        times = (timed(partial(mscombo.detect, run, detector))[1] for run in runs)
        yield [f"`{detector}`", *(f"{seconds:.1f}" for seconds in times)]


def aligners(data: Path) -> Iterator[list[str]]:
    files = sorted((data / "mssim").glob("*.mzML"))
    lists = [mscombo.detect(mscombo.read_run(file), "openms-biosaur2") for file in files]
    study = mscombo.read_study(data / "mssim/design.tsv", data / "mssim/spikes.tsv")
    for aligner in ("openms-kd", "openms-qt"):
        matrix, seconds = timed(partial(mscombo.align, lists, aligner))
        yield [f"`{aligner}`", f"{seconds:.1f}", f"{mscombo.score(matrix, study).ion_score:.0f}"]


def main() -> None:
    data = parser_for(__doc__, "mssim", "bsa", "faahko").parse_args().data
    print_table("Copies of BSA1 in one mzML", ["Work", "CPU (s)", "Peak GB"], large_file(data))
    print_table("The OpenMS detectors, in CPU seconds", ["Detector", *RUNS], detectors(data))
    title = "The OpenMS aligners on mssim, after `openms-biosaur2`"
    print_table(title, ["Aligner", "CPU (s)", "`ion_score`"], aligners(data))


if __name__ == "__main__":
    main()
