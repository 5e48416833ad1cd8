"""What the estimators need of a run."""

from typing import Protocol

from mscombo.core.arrays import Floats, Ints


class Scans(Protocol):
    """The scans of one channel, laid out as in `Run`."""

    @property
    def rt(self) -> Floats: ...
    @property
    def offsets(self) -> Ints: ...
    @property
    def mz(self) -> Floats: ...
    @property
    def intensity(self) -> Floats: ...
    def scan(self, index: int) -> tuple[Floats, Floats]: ...
