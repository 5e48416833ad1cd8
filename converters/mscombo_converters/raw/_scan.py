"""One level-1 scan, and the words in which files describe it.

The kind of a scan is told by the PSI-MS terms of mzML, the `scanType` of mzXML, the `ScanMode` of
mzData and Thermo's filter string. Decimal commas in times, voltages and windows are read as points.
Metadata that is malformed and not used, or that holds no value, is ignored.
"""

import dataclasses
import enum
import functools
import math
import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import mscombo
from mscombo_converters.raw._scan_ranges import Range

Polarity = Literal["positive", "negative", "unknown"]

UNSTATED_ENERGY = 15.0
"""For an activation without a number: over the energy of a survey scan, under that of fragments."""


class Kind(enum.IntEnum):
    """What a scan is. Of two descriptions the later one holds, and of two scans the earlier one."""

    FULL = enum.auto()
    MSN = enum.auto()  # Old converters call every spectrum so.
    MULTIPLY_CHARGED = enum.auto()
    SIM = enum.auto()
    BOXES = enum.auto()
    ZOOM = enum.auto()
    DEPENDENT = enum.auto()
    FRAGMENT = enum.auto()
    REACTION = enum.auto()
    CALIBRATION = enum.auto()
    OPTICAL = enum.auto()

    @property
    def can_survey(self) -> bool:
        """Whether such scans follow the sample's intact ions through time."""
        return self < Kind.DEPENDENT


# From Thermo's filter strings, mzXML's scanType, mzData's ScanMode and OpenMS's names for mzML's.
_WORDS = {
    Kind.MSN: "msnspectrum",
    Kind.MULTIPLY_CHARGED: "emc",
    Kind.SIM: "sim selectediondetection",
    Kind.BOXES: "msx",
    Kind.ZOOM: "z zoom er enhancedresolutionscan",
    Kind.DEPENDENT: "d",
    Kind.FRAGMENT: "epi tdf product productionscan",
    Kind.REACTION: "srm mrm crm pr precursor cnl cng precursorionscan selectedreactionmonitoring "
    "consecutivereactionmonitoring constantneutrallossscan constantneutralgainscan",
    Kind.CALIBRATION: "calibration",
    Kind.OPTICAL: "emr emission absorption",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_POLARITIES: dict[str, Polarity] = {
    "+": "positive",
    "positive": "positive",
    "-": "negative",
    "negative": "negative",
}
_ANALYSERS = ("ftms", "itms", "astms", "tofms", "tqms", "sqms")
_FRAGMENTATION = re.compile(r"\bms(?:[2-9]|1\d)\b|@")
_WINDOW = re.compile(r"(\d+(?:[.,]\d+)?) ?- ?(\d+(?:[.,]\d+)?)")


@dataclasses.dataclass(slots=True)
class Scan:
    """One MS1 scan, and what the file says about it. NaN or None where it says nothing."""

    rt: float
    mz: mscombo.Floats
    intensity: mscombo.Floats
    polarity: Polarity = "unknown"
    faims_voltage: float | None = None
    windows: tuple[Range, ...] = ()
    centroided: bool | None = None
    kind: Kind = Kind.FULL
    energy: float = 0.0
    """With which its ions were activated, in the source or in the collision cell."""
    filter_polarity: Polarity = "unknown"
    analyser: str = ""
    function: str = ""
    """The acquisition function or experiment. The survey's sorts first."""

    @property
    def window(self) -> Range | None:
        """From the lowest to the highest end of its windows."""
        if not self.windows:
            return None
        return min(low for low, _ in self.windows), max(high for _, high in self.windows)

    def add_filter(self, text: str) -> None:
        """Thermo's one-line description of a scan survives converters that drop proper terms."""
        stated = _parse_filter(text)
        self.kind = max(self.kind, stated.kind)
        self.energy += stated.source_energy
        self.windows = stated.windows or self.windows
        self.analyser = stated.analyser
        self.filter_polarity = stated.polarity
        if self.faims_voltage is None:
            self.faims_voltage = stated.faims_voltage


def kind_named(word: str) -> Kind:
    return _KINDS.get(word.lower(), Kind.FULL)


def polarity_named(word: str) -> Polarity:
    return _POLARITIES.get(word.lower(), "unknown")


def number(value: Any) -> float | None:
    """A finite number, perhaps with a decimal comma. None for all that holds no value."""
    try:
        found = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        return None
    return found if math.isfinite(found) else None


def stated_windows(limits: Iterable[tuple[Any, Any]]) -> tuple[Range, ...]:
    """The distinct windows that have a width. A sum of scans repeats its window for each."""
    numbers = ((number(low) or 0.0, number(high) or 0.0) for low, high in limits)
    return tuple((low, high) for low, high in dict.fromkeys(numbers) if low < high)


def activation_energy(stated: Iterable[Any], *, has_precursor: bool) -> float:
    """Some instruments give negative ions a negative energy."""
    energies = [abs(energy) for energy in map(number, stated) if energy is not None]
    return max(energies, default=UNSTATED_ENERGY if has_precursor else 0.0)


class _Filter(NamedTuple):
    kind: Kind
    polarity: Polarity
    faims_voltage: float | None
    source_energy: float
    windows: tuple[Range, ...]
    analyser: str


@functools.lru_cache(maxsize=256)
def _parse_filter(text: str) -> _Filter:
    """As in `FTMS + p NSI sid=20.00 cv=-45.00 SIM msx ms [400.00-450.00, 500.00-550.00]`."""
    head, _, ranges = text.lower().partition("[")
    words = {word: value for word, _, value in (each.partition("=") for each in head.split())}
    kinds = [*map(kind_named, words), Kind.FRAGMENT if _FRAGMENTATION.search(head) else Kind.FULL]
    return _Filter(
        kind=max(kinds),
        polarity=next((_POLARITIES[word] for word in words if word in _POLARITIES), "unknown"),
        faims_voltage=number(words.get("cv")),
        source_energy=activation_energy([words.get("sid")], has_precursor="sid" in words),
        windows=stated_windows(_WINDOW.findall(ranges)),
        analyser=next((word.upper() for word in words if word in _ANALYSERS), ""),
    )
