"""The design table and the spike list."""

import os
from pathlib import Path

import pandas as pd

from mscombo.model.study import Injection, Study, run_name


def read_study(
    design: str | os.PathLike[str], spikes: str | os.PathLike[str] | None = None
) -> Study:
    """Read a design table and, if there is one, the spike list."""
    folder = Path(design).absolute().parent
    lines = pd.read_csv(design, sep="\t", dtype=str, keep_default_na=False).to_dict("records")
    injections = tuple(
        Injection(
            run=line.get("run") or run_name(Path(line["file"])),
            group=line["group"],
            file=folder / line["file"] if line.get("file") else None,
            level=line.get("level") or None,
            fraction=line.get("fraction") or None,
            identifications=tuple(
                folder / name for name in line.get("identifications", "").split(";") if name
            ),
        )
        for line in lines
    )
    table = None if spikes is None else pd.read_csv(spikes, sep="\t")
    if table is not None:
        defaults = {"name": [f"spike {number + 1}" for number in range(len(table))]}
        if "mz" in table:
            defaults |= {"charge": 0, "mz_tolerance": table["mz"] * 1e-5, "rt_tolerance": 30.0}
        table = table.assign(**{key: value for key, value in defaults.items() if key not in table})
    return Study(injections, table, str(design))
