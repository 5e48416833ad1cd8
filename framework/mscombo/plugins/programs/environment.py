"""Where a program's environment lies, and whether it can be used.

Environments lie in `$MSCOMBO_PROGRAMS` or in the user's data folder, which is
`~/.local/share/mscombo/programs` on Linux. One is `outdated` if mscombo now pins other versions,
and `broken` if its Python is gone.
"""

import dataclasses
import os
import sys
from pathlib import Path
from typing import Literal

import platformdirs

from mscombo.core.errors import UnsuitableDataError

PINS_FILE = "mscombo-pins.txt"
"""What the environment was made from. It is written last."""

State = Literal["installed", "not installed", "outdated", "broken"]


def programs_folder() -> Path:
    """Not in the cache, since nothing would install a program again if that were cleared."""
    chosen = os.environ.get("MSCOMBO_PROGRAMS")
    folder = Path(chosen) if chosen else platformdirs.user_data_path("mscombo") / "programs"
    return folder.expanduser().absolute()


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


@dataclasses.dataclass(frozen=True)
class Environment:
    name: str
    pins: tuple[str, ...]

    @property
    def folder(self) -> Path:
        return programs_folder() / self.name

    @property
    def state(self) -> State:
        """Outdated: made from other pins. Broken: the Python that it was made with is gone."""
        try:
            pins = (self.folder / PINS_FILE).read_text("utf-8", "replace").splitlines()
            if tuple(pins) != self.pins:
                return "outdated"
            return "installed" if python_in(self.folder).exists() else "broken"
        except OSError:
            return "not installed"

    def check(self) -> None:
        causes = {
            "not installed": "is not installed",
            "outdated": "was installed for another version of its pipeline",
            "broken": "was installed with a Python that is gone",
        }
        if cause := causes.get(self.state):
            raise UnsuitableDataError(
                f"the program {self.name} {cause}; run `mscombo programs install {self.name}`"
            )
