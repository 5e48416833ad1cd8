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
    """What a workflow made of one ion of the spike list.

    Attributes:
        name: The ion's name in the spike list.
        mz: Its m/z, if that is known.
        rt: Its retention time in seconds, if that is known.
        diagnosis: `found`, or the reason why it was lost.
        detail: The evidence in words, such as the runs that lack it.
        credit: The share of its possible points that it earns, before the credit of a random
            ranking is subtracted.
        row: The position of its row in the matrix, or None if it has none.
    """

    model_config = ConfigDict(frozen=True)

    name: str
    mz: float | None
    rt: float | None
    diagnosis: IonClass
    detail: str = ""
    credit: float = 0.0
    row: int | None = None


class FalsePositive(BaseModel):
    """A row that ranks high although it belongs to no spike.

    Attributes:
        name: The row's label in the report.
        mz: Its m/z, if it has one.
        rt: Its retention time in seconds, if it has one.
        diagnosis: The likely reason for its rank.
        detail: The evidence in words.
        lower_group: The group in which its intensity is lower.
        higher_group: The group in which its intensity is higher.
        ions_outranked: How many spiked ions rank below it.
        row: Its position in the matrix.
    """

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
    """Why a workflow lost points: the spikes that it missed, and the rows in their way.

    Attributes:
        ions: A finding for each spiked ion, in the order of the spike list.
        false_positives: The highest-ranking rows that belong to no spike, the worst first.
    """

    model_config = ConfigDict(frozen=True)

    ions: tuple[IonFinding, ...]
    false_positives: tuple[FalsePositive, ...]
