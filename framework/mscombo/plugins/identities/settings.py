"""Which identifications are accepted, and how near a feature must be to get one."""

from collections.abc import Mapping
from typing import Any

from mscombo._version import __version__
from mscombo.core.model.provenance import AppliedModule
from mscombo.plugins.parameters import Parameters, parameter, validated

OWNER = "identifications"
"""What settings, files and messages call these values, in place of a module's name."""


class Filter(Parameters):
    fdr: float = parameter(0.01, "The false discovery rate among accepted spectra.", ge=0, le=1)
    min_probability: float | None = parameter(
        None, "The least probability; replaces `fdr` where a search has probabilities.", ge=0, le=1
    )
    decoy_prefix: str | None = parameter(None, "What the accessions of decoys start with.")


class Window(Parameters):
    mz_tolerance: float | None = parameter(None, "The largest m/z error.", unit="Da", gt=0)
    mz_tolerance_ppm: float | None = parameter(None, "The largest m/z error.", unit="ppm", gt=0)
    rt_tolerance: float | None = parameter(
        None, "How far outside a feature's bounds, or from its apex if it has none.", unit="s", ge=0
    )


class Settings(Window, Filter):
    """Both together, as commands and workflow files hold them."""

    @property
    def filter(self) -> dict[str, Any]:
        return self.model_dump(include=set(Filter.model_fields))

    @property
    def window(self) -> dict[str, Any]:
        return self.model_dump(include=set(Window.model_fields))


def checked(values: Mapping[str, Any]) -> Settings:
    return validated(Settings, values, OWNER)


def split_settings(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A workflow's settings: those named `identifications.KEY`, and those of modules."""
    own = {name: value for name, value in settings.items() if name.startswith(f"{OWNER}.")}
    return own, {name: value for name, value in settings.items() if name not in own}


def from_settings(settings: Mapping[str, Any]) -> Settings:
    own, _ = split_settings(settings)
    return checked({name.removeprefix(f"{OWNER}."): value for name, value in own.items()})


def recorded(name: str, values: Mapping[str, Any]) -> AppliedModule:
    """The provenance entry of filtering or attaching."""
    return AppliedModule(kind=OWNER, name=name, version=__version__, parameters=dict(values))
