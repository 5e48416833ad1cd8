"""`superhirn` beside the original program: shared features and CPU time, on BSA1.

python benchmarks/superhirn_original.py DATA_FOLDER

Needs FeatureFinderSuperHirn, from Debian's package topp.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import parser_for, print_table, timed
from lxml import etree

import mscombo

PROGRAM = "FeatureFinderSuperHirn"


def original(raw: Path) -> tuple[pd.DataFrame, float]:
    """The original's features with its default settings, and its CPU time."""
    environment = {"QT_QPA_PLATFORM": "offscreen", "OPENMS_DISABLE_UPDATE_CHECK": "ON"}
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "features.featureXML")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [PROGRAM, "-in", str(raw), "-out", str(output)]
        subprocess.run(command, check=True, capture_output=True, env=os.environ | environment)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        fields = {"rt": "position[@dim='0']", "mz": "position[@dim='1']", "charge": "charge"}
        features = [
            {name: float(feature.findtext(path)) for name, path in fields.items()}
            for feature in etree.parse(output).iter("feature")
        ]
    return pd.DataFrame(features), seconds


def share_found(theirs: pd.DataFrame, ours: pd.DataFrame) -> float:
    """The original writes no bounds, so its apex must lie within ours: stricter than overlap."""
    mz, rt, charge = (theirs[[name]].to_numpy() for name in ("mz", "rt", "charge"))
    same_ion = (np.abs(ours["mz"].to_numpy() - mz) <= 10e-6 * mz) & (
        ours["charge"].to_numpy() == charge
    )
    in_time = (ours["rt_min"].to_numpy() <= rt) & (rt <= ours["rt_max"].to_numpy())
    return float((same_ion & in_time).any(axis=1).mean())


def main() -> None:
    raw = parser_for(__doc__, "bsa").parse_args().data / "bsa/BSA1.mzML"
    if shutil.which(PROGRAM) is None:
        sys.exit(f"{PROGRAM} was not found: install Debian's package topp")
    mscombo.detect(mscombo.read_run(raw), "superhirn")  # Imports and compiles.
    ours, own_seconds = timed(lambda: mscombo.detect(mscombo.read_run(raw), "superhirn").features)
    theirs, seconds = original(raw)
    lines = [
        [name, len(table), (table["charge"] > 1).sum(), f"{time:.2f}"]
        for name, table, time in (("`superhirn`", ours, own_seconds), (PROGRAM, theirs, seconds))
    ]
    headings = ["Program", "Features", "Multiply charged", "CPU (s)"]
    print_table("BSA1, reading included", headings, lines)
    print(
        f"`superhirn` finds {share_found(theirs[theirs['charge'] > 1], ours):.1%} of the "
        f"original's multiply charged features, {seconds / own_seconds:.0f} times as fast."
    )


if __name__ == "__main__":
    main()
