"""CPU time and memory of reading a large mzML, and CPU time of the OpenMS wrappers.

Usage: python benchmarks/raw_files.py DATA_FOLDER
"""

import functools
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

import mscombo

Result = TypeVar("Result")

TIME_COPIES = 8
MZ_SHIFTS = 41.37 * np.arange(5)
"""The copies interleave, so that scans become denser, and none lies on another's isotopes."""
RUNS = ("mssim/L1_r1.mzML", "bsa/BSA1.mzML", "faahko/ko15.CDF")


def timed(label: str, work: Callable[[], Result]) -> Result:
    start = time.process_time()
    result = work()
    print(f"{label}: {time.process_time() - start:.1f} s", flush=True)
    return result


def tiled(run: mscombo.Run) -> mscombo.Run:
    """The run five times over in m/z, and eight times in a row."""
    scans = []
    for index, rt in enumerate(run.rt):
        mz, intensity = run.scan(index)
        shifted = np.add.outer(MZ_SHIFTS, mz).ravel()
        order = np.argsort(shifted, kind="stable")
        scans.append((rt, shifted[order], np.tile(intensity, len(MZ_SHIFTS))[order]))
    length = run.rt[-1] - run.rt[0] + 1
    repeated = [(rt + n * length, mz, y) for n in range(TIME_COPIES) for rt, mz, y in scans]
    return mscombo.Run.from_scans("tiled", repeated)


def main(data: Path) -> None:
    runs = [mscombo.read_run(data / name) for name in RUNS]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tiled.mzML")
        timed("write the tiled run", lambda: mscombo.write(tiled(runs[1]), path))
        reading = "import sys, mscombo; print(mscombo.read_run(sys.argv[1]))"
        subprocess.run([sys.executable, "-c", reading, path], check=True)
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        print(f"read it: {usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss >> 10} MiB")
    for detector in ("openms-biosaur2", "openms-metabo", "openms-centroided"):
        for run in runs:
            timed(f"{detector} on {run.name}", functools.partial(mscombo.detect, run, detector))
    files = sorted((data / "mssim").glob("*.mzML"))
    lists = [mscombo.detect(mscombo.read_run(file), "openms-biosaur2") for file in files]
    study = mscombo.read_study(data / "mssim/design.tsv", data / "mssim/spikes.tsv")
    for aligner in ("openms-kd", "openms-qt"):
        matrix = timed(f"{aligner} on mssim", functools.partial(mscombo.align, lists, aligner))
        print(f"  ion_score after openms-biosaur2: {mscombo.score(matrix, study).ion_score:.0f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
