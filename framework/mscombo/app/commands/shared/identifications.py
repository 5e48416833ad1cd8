"""The options about identifications, which every command that makes lists or matrices takes."""

import dataclasses
import functools
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from mscombo.app.commands.shared.declaration import Gathered, Option, options_of

if TYPE_CHECKING:
    from mscombo.core.model.study import Study

logger = logging.getLogger("mscombo")

_option = functools.partial(Option, panel="Identifications")


@dataclasses.dataclass(frozen=True)
class Identifications:
    """The files that the user has named, and the values that the user has set."""

    ids: Annotated[
        list[Path] | None,
        _option(
            "FILE",
            "Identifications. These are search results as pepXML, mzIdentML, idXML or a table. "
            "Files are matched to runs by name, or else in order.",
            holds="searches",
        ),
    ] = None
    fdr: Annotated[
        float | None,
        _option(
            "RATE",
            "False discovery rate. It applies to peptide-spectrum matches (PSMs).",
            ge=0,
            le=1,
            api_default=0.01,
        ),
    ] = None
    min_probability: Annotated[
        float | None,
        _option(
            "P",
            "Lowest PSM probability. It replaces the false discovery rate for searches that give "
            "probabilities.",
            ge=0,
            le=1,
        ),
    ] = None
    decoy_prefix: Annotated[
        str | None,
        _option("TEXT", "Prefix of decoy accessions. Default: `DECOY_`, `rev_` and the like."),
    ] = None
    mz_tolerance_ppm: Annotated[
        float | None,
        _option(
            "PPM",
            "Largest m/z error between a PSM and its feature. Default: measured in the data.",
            "--id-mz-tolerance-ppm",
            gt=0,
        ),
    ] = None
    mz_tolerance: Annotated[
        float | None,
        _option(
            "DA",
            "Largest m/z error between a PSM and its feature. Default: measured in the data.",
            "--id-mz-tolerance",
            gt=0,
        ),
    ] = None
    rt_tolerance: Annotated[
        float | None,
        _option(
            "SECONDS",
            "Time by which a PSM may lie outside its feature. Default: derived from the peak "
            "width.",
            "--id-rt-tolerance",
            ge=0,
        ),
    ] = None

    @property
    def files(self) -> list[Path]:
        return self.ids or []

    @property
    def values(self) -> dict[str, Any]:
        return {
            key: value for key, value in vars(self).items() if key != "ids" and value is not None
        }

    @property
    def settings(self) -> dict[str, Any]:
        """The values as a workflow's settings."""
        return {f"identifications.{key}": value for key, value in self.values.items()}

    def check(self, *, in_design: bool = False) -> None:
        from mscombo.plugins.identities.settings import checked

        checked(self.values)
        if self.values and not (self.files or in_design):
            unused = ", ".join(e.spelling for e in options_of(type(self)) if e.name in self.values)
            logger.warning(f"{unused}: without effect, as no identifications are named")

    def added_to(self, study: "Study") -> "Study":
        from mscombo.plugins.identities.assignment import with_identifications

        self.check(in_design=any(each.identifications for each in study.injections))
        return with_identifications(study, self.files) if self.files else study


IdentificationOptions = Annotated[Identifications, Gathered(Identifications)]
