"""The options about identifications, which every command that makes lists or matrices takes."""

import dataclasses
import functools
import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from mscombo.model.study import Study

logger = logging.getLogger("mscombo")

_OPTIONS: dict[str, tuple[Any, str, str, str]] = {
    "files": (
        list[Path],
        "--ids",
        "FILE",
        "pepXML, mzIdentML, idXML or a table; may be repeated. "
        "Files go to runs by name, or else in order.",
    ),
    "fdr": (float, "--fdr", "RATE", "The false discovery rate among spectra. Default: 0.01."),
    "min_probability": (
        float,
        "--min-probability",
        "P",
        "The least probability; replaces `--fdr` where a search has probabilities.",
    ),
    "decoy_prefix": (
        str,
        "--decoy-prefix",
        "TEXT",
        "What the accessions of decoys start with. Default: `DECOY_`, `rev_` and the like.",
    ),
    "mz_tolerance_ppm": (
        float,
        "--id-ppm",
        "PPM",
        "How far a feature may be from the theoretical m/z. Default: from the data.",
    ),
    "mz_tolerance": (float, "--id-mz-tolerance", "DA", "The same in Da."),
    "rt_tolerance": (
        float,
        "--id-rt-tolerance",
        "SECONDS",
        "How far a spectrum may be outside a feature's bounds. Default: from the peak width.",
    ),
}


@dataclasses.dataclass(frozen=True)
class Identifications:
    """The files that the user has named, and the values that the user has set."""

    files: list[Path]
    values: dict[str, Any]

    @property
    def settings(self) -> dict[str, Any]:
        """The values as a workflow's settings."""
        return {f"identifications.{key}": value for key, value in self.values.items()}

    def check(self, *, in_design: bool = False) -> None:
        from mscombo.identities.settings import checked

        checked(self.values)
        if self.values and not (self.files or in_design):
            unused = ", ".join(_OPTIONS[key][1] for key in self.values)
            logger.warning(f"{unused}: without effect, as no identifications are named")

    def added_to(self, study: "Study") -> "Study":
        from mscombo.identities.assignment import with_identifications

        self.check(in_design=any(each.identifications for each in study.injections))
        return with_identifications(study, self.files) if self.files else study


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the options in place of the command's argument `ids`, and gather them into it."""

    @functools.wraps(command)
    def gathering(**arguments: Any) -> None:
        given = {key: arguments.pop(f"ids_{key}") for key in _OPTIONS}
        files = given.pop("files") or []
        values = {key: value for key, value in given.items() if value is not None}
        command(**arguments, ids=Identifications(files, values))

    parameters = [
        each for each in inspect.signature(command).parameters.values() if each.name != "ids"
    ]
    for key, (kind, flag, metavar, text) in _OPTIONS.items():
        option = Option(flag, metavar=metavar, help=text, rich_help_panel="Identifications")
        parameters.append(
            inspect.Parameter(
                f"ids_{key}",
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[kind | None, option],
            )
        )
    vars(gathering)["__signature__"] = inspect.Signature(parameters)
    gathering.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathering
