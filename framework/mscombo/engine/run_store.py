"""A raw run in the cache: read once, then memory-mapped by every module."""

from pathlib import Path

import numpy as np
from numpy.lib import format as npy
from pydantic import BaseModel

from mscombo.model.provenance import Provenance
from mscombo.model.run import ARRAY_TYPES, Channel, Run
from mscombo.model.traits import RunTraits


class _Description(BaseModel):
    centroided: bool
    resolution: float | None
    channels: tuple[Channel, ...]
    provenance: Provenance
    traits: RunTraits


def store_run(run: Run, folder: Path) -> None:
    """Keep the centroids, and the profile too if there is one."""
    from mscombo.estimate.centroiding import centroid

    centroids = centroid(run)
    _store(centroids, centroids, folder / "centroids")
    if not run.centroided:
        _store(run, centroids, folder / "profile")


def load_run(folder: Path, name: str, *, centroids: bool = True) -> Run:
    part = folder / ("centroids" if centroids or not (folder / "profile").exists() else "profile")
    description = dict(_Description.model_validate_json((part / "run.json").read_bytes()))
    traits = description.pop("traits")
    arrays = {file.stem: np.load(file, mmap_mode="r") for file in part.glob("*.npy")}
    run = Run(name=name, **arrays, **description)
    vars(run)["traits"] = traits  # Where the cached property keeps its value.
    return run


def _store(run: Run, centroids: Run, folder: Path) -> None:
    folder.mkdir()
    for name in (*ARRAY_TYPES, "scan_channel"):
        if (array := getattr(run, name)) is not None:
            with (folder / f"{name}.npy").open("wb") as file:  # np.save hides why a write failed.
                npy.write_array_header_1_0(file, npy.header_data_from_array_1_0(array))
                file.write(np.ascontiguousarray(array).data)
    description = _Description(
        centroided=run.centroided,
        resolution=centroids.resolution,
        channels=run.channels,
        provenance=run.provenance,
        traits=centroids.traits,
    )
    (folder / "run.json").write_text(description.model_dump_json(), encoding="utf-8")
