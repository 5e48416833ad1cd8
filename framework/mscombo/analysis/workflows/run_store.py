"""A raw run in the cache: read once, then memory-mapped by every module."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy
from pydantic import BaseModel

from mscombo.core.model.provenance import Provenance
from mscombo.core.model.run import ARRAY_TYPES, Run, centroid, channel_traits, with_traits
from mscombo.core.spectra.channels import Channel
from mscombo.core.spectra.traits import MeasuredTraits

PlainTraits = Mapping[str, Mapping[str, Any]]
"""All fields of the traits of each channel, as JSON can hold them."""


class _Description(BaseModel):
    centroided: bool
    resolution: float | None
    channels: tuple[Channel, ...]
    provenance: Provenance
    traits: PlainTraits


def plain_traits(traits: Mapping[str, MeasuredTraits]) -> PlainTraits:
    return {label: dict(each) for label, each in traits.items()}


def traits_from(plain: PlainTraits) -> dict[str, MeasuredTraits]:
    return {label: MeasuredTraits.model_validate(each) for label, each in plain.items()}


def store_run(run: Run, folder: Path) -> None:
    """Keep the centroids, and the profile too if there is one."""
    centroids = centroid(run)
    description = _Description(
        centroided=True,
        resolution=centroids.resolution,
        channels=run.channels,
        provenance=run.provenance,
        traits=plain_traits(channel_traits(centroids)),
    )
    _store(centroids, description, folder / "centroids")
    if not run.centroided:
        _store(run, description.model_copy(update={"centroided": False}), folder / "profile")


def store_changed(
    source: Path, folder: Path, change: Callable[[Run], Run], *, profile: bool = True
) -> None:
    """Store the run of `source` with other points, but with the traits that it had."""
    for name in ("centroids", "profile")[: 1 + profile]:
        if (source / name).exists():
            description = _Description.model_validate_json(
                (source / name / "run.json").read_bytes()
            )
            run = load_run(source, "", centroids=name == "centroids")
            _store(change(run), description, folder / name)


def load_run(
    folder: Path, name: str, *, centroids: bool = True, traits: PlainTraits | None = None
) -> Run:
    """The stored run, with its own traits unless those of its study are given."""
    part = folder / ("centroids" if centroids or not (folder / "profile").exists() else "profile")
    description = dict(_Description.model_validate_json((part / "run.json").read_bytes()))
    own = description.pop("traits")
    arrays = {file.stem: np.load(file, mmap_mode="r") for file in part.glob("*.npy")}
    return with_traits(Run(name=name, **arrays, **description), traits_from(traits or own))


def _store(run: Run, description: _Description, folder: Path) -> None:
    folder.mkdir()
    for name in (*ARRAY_TYPES, "scan_channel"):
        if (array := getattr(run, name)) is not None:
            with (folder / f"{name}.npy").open("wb") as file:  # np.save hides why a write failed.
                npy.write_array_header_1_0(file, npy.header_data_from_array_1_0(array))
                file.write(np.ascontiguousarray(array).data)
    (folder / "run.json").write_text(description.model_dump_json(), encoding="utf-8")
