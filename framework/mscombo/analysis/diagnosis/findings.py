"""What a diagnosis says.

docs/ranking.md explains the classes, and ions.py and false_positives.py state their rules.
"""

from typing import Literal, get_args

from pydantic import BaseModel, ConfigDict

IonClass = Literal[
    "found", "not detected", "wrong charge or isotope", "split", "misaligned", "too noisy"
]
FalseClass = Literal[
    "missing despite signal", "missing, unchecked", "split", "real difference", "possibly chance"
]
ION_CLASSES: tuple[IonClass, ...] = get_args(IonClass)
FALSE_CLASSES: tuple[FalseClass, ...] = get_args(FalseClass)


class IonFinding(BaseModel):
    """What became of one line of the spike list."""

    model_config = ConfigDict(frozen=True)

    name: str
    mz: float | None
    rt: float | None
    diagnosis: IonClass
    detail: str = ""
    credit: float = 0.0
    """The share that it earns of the points that it could, before the decoy is taken off."""
    row: int | None = None
    """A position in the matrix."""


class FalsePositive(BaseModel):
    """A row that is not spike-related, and ranks high."""

    model_config = ConfigDict(frozen=True)

    name: str
    mz: float | None
    rt: float | None
    diagnosis: FalseClass
    detail: str
    lower_group: str
    higher_group: str
    ions_outranked: int
    row: int


class Diagnosis(BaseModel):
    """The ions in the order of the spike list, and the false positives worst first."""

    model_config = ConfigDict(frozen=True)

    ions: tuple[IonFinding, ...]
    false_positives: tuple[FalsePositive, ...]
