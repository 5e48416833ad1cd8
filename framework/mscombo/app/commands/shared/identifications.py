"""The options about identifications, which every command that makes lists or matrices takes."""

import dataclasses
import functools
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from mscombo.app.cli.gathering import Gathered

if TYPE_CHECKING:
    from mscombo.core.model.study import Study

logger = logging.getLogger("mscombo")

_option = functools.partial(Option, rich_help_panel="Identifications")
FLAGS = {
    "fdr": "--fdr",
    "min_probability": "--min-probability",
    "decoy_prefix": "--decoy-prefix",
    "mz_tolerance_ppm": "--id-mz-tolerance-ppm",
    "mz_tolerance": "--id-mz-tolerance",
    "rt_tolerance": "--id-rt-tolerance",
}


def _setting(key: str, metavar: str, text: str) -> Any:
    return _option(FLAGS[key], metavar=metavar, help=text)


@dataclasses.dataclass(frozen=True)
class Identifications:
    """The files that the user has named, and the values that the user has set."""

    named: Annotated[
        list[Path] | None,
        _option(
            "--ids",
            metavar="FILE",
            help="pepXML, mzIdentML, idXML or a table; may be repeated. "
            "Files go to runs by name, or else in order.",
        ),
    ] = None
    fdr: Annotated[
        float | None,
        _setting("fdr", "RATE", "The false discovery rate among spectra. Default: 0.01."),
    ] = None
    min_probability: Annotated[
        float | None,
        _setting(
            "min_probability",
            "P",
            "The least probability; replaces `--fdr` where a search has probabilities.",
        ),
    ] = None
    decoy_prefix: Annotated[
        str | None,
        _setting(
            "decoy_prefix",
            "TEXT",
            "What the accessions of decoys start with. Default: `DECOY_`, `rev_` and the like.",
        ),
    ] = None
    mz_tolerance_ppm: Annotated[
        float | None,
        _setting(
            "mz_tolerance_ppm",
            "PPM",
            "How far a feature may be from the theoretical m/z. Default: from the data.",
        ),
    ] = None
    mz_tolerance: Annotated[float | None, _setting("mz_tolerance", "DA", "The same in Da.")] = None
    rt_tolerance: Annotated[
        float | None,
        _setting(
            "rt_tolerance",
            "SECONDS",
            "How far a spectrum may be outside a feature's bounds. Default: from the peak width.",
        ),
    ] = None

    @property
    def files(self) -> list[Path]:
        return self.named or []

    @property
    def values(self) -> dict[str, Any]:
        return {key: value for key in FLAGS if (value := getattr(self, key)) is not None}

    @property
    def settings(self) -> dict[str, Any]:
        """The values as a workflow's settings."""
        return {f"identifications.{key}": value for key, value in self.values.items()}

    def check(self, *, in_design: bool = False) -> None:
        from mscombo.plugins.identities.settings import checked

        checked(self.values)
        if self.values and not (self.files or in_design):
            unused = ", ".join(FLAGS[key] for key in self.values)
            logger.warning(f"{unused}: without effect, as no identifications are named")

    def added_to(self, study: "Study") -> "Study":
        from mscombo.plugins.identities.assignment import with_identifications

        self.check(in_design=any(each.identifications for each in study.injections))
        return with_identifications(study, self.files) if self.files else study


IdentificationOptions = Annotated[Identifications, Gathered(Identifications)]
