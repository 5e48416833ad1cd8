"""The declaration of a program whose requirements clash with ours."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mscombo.core.declaring import check_name
from mscombo.plugins.programs.environment import Environment

if TYPE_CHECKING:
    from mscombo.core.model.feature_matrix import FeatureMatrix
    from mscombo.core.model.run import Run


@dataclasses.dataclass(frozen=True, kw_only=True)
class ManagedProgram:
    """A Python program that `mscombo programs install NAME` puts in an environment of its own.

    Give it to a pipeline as `program`, and call `process` in the pipeline's function.

    Attributes:
        name: What `mscombo programs` calls it.
        distribution: Its name in the package index.
        version: The exact version to install.
        licence: The name of its licence.
        requirements: Bounds or pins for what it needs, as pip takes them.
        pythons: The versions of Python that it works with, such as `("3.11", "3.12")`.
            Any, if empty.
        imports: Modules that must import before an installation counts as finished.
        notice: A sentence on a condition of its licence. It is shown on installation and
            wherever the pipeline's results are.
    """

    name: str
    distribution: str
    version: str
    licence: str
    requirements: tuple[str, ...] = ()
    pythons: tuple[str, ...] = ()
    imports: tuple[str, ...] = ()
    notice: str = ""

    def __post_init__(self) -> None:
        check_name(self.name)

    def __str__(self) -> str:
        return f"{self.distribution} {self.version}"

    def installed_version(self) -> str:
        """Check that the program can be run.

        Returns:
            The distribution and its version.

        Raises:
            UnsuitableDataError: It is not installed. The message has the command for that.
        """
        environment_of(self).check()
        return str(self)

    def process(
        self, script: str | os.PathLike[str], runs: "Mapping[str, Run]", settings: Mapping[str, Any]
    ) -> "FeatureMatrix":
        """Run a script with the program's Python in a scratch folder, and read its matrix.

        The script finds `data/run001.mzML` and so on, and `settings.json`. It writes `rows.tsv`
        with `mz` and `rt` in seconds, and `members.tsv` with `row` (counted from 0), `run`,
        `intensity` and whichever other columns of `FeatureMatrix.members` it knows. It leaves
        `rows.tsv` empty if it finds nothing.

        Args:
            script: A Python file. It cannot import mscombo.
            runs: The runs by name.
            settings: What `settings.json` holds, beside `runs`, which lists the files' stems,
                and `threads`, the number of processes that the script may keep busy.

        Returns:
            The matrix, with the runs under their own names. A cell is the sum of its members.

        Raises:
            UnsuitableDataError: The program is not installed, or it found nothing.
            MscomboError: The script failed. The error's note holds its last lines of output.
        """
        from mscombo.plugins.programs.processing import processed

        self.installed_version()
        return processed(environment_of(self), Path(script), runs, settings)


def environment_of(program: ManagedProgram) -> Environment:
    pins = (f"{program.distribution}=={program.version}", *program.requirements)
    return Environment(program.name, pins)
