"""Where a list or matrix came from."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, JsonValue

from mscombo._version import __version__


class AppliedModule(BaseModel):
    """One module that was applied to the data.

    Attributes:
        kind: The module's kind, such as `detector`, or `operation` for mscombo's own work.
        name: The module's name.
        version: Its version, with those of mscombo and of the libraries that it wraps.
        parameters: Its parameter values. A value of None was taken from the data.
    """

    model_config = ConfigDict(frozen=True)

    kind: str
    name: str
    version: str
    parameters: dict[str, JsonValue] = {}


def built_in(name: str, parameters: Mapping[str, Any]) -> AppliedModule:
    """The entry of something that the framework does itself."""
    return AppliedModule(
        kind="operation", name=name, version=f"mscombo {__version__}", parameters=dict(parameters)
    )


class InputFile(BaseModel):
    """A file that was read.

    Attributes:
        name: The file's name, without folders.
        sha256: The SHA-256 digest of its bytes, in hexadecimal.
    """

    model_config = ConfigDict(frozen=True)

    name: str
    sha256: str


class Provenance(BaseModel):
    """Where a list or matrix came from. It holds no date, so equal work gives equal files.

    Attributes:
        inputs: The files that were read.
        modules: The modules that were applied, in order.
    """

    model_config = ConfigDict(frozen=True)

    inputs: tuple[InputFile, ...] = ()
    modules: tuple[AppliedModule, ...] = ()

    def then(self, module: AppliedModule) -> "Provenance":
        """Extend the history by one module.

        Args:
            module: The module that was applied last.

        Returns:
            A new history that ends with it.
        """
        return Provenance(inputs=self.inputs, modules=(*self.modules, module))

    @staticmethod
    def merged(parts: "list[Provenance]") -> "Provenance":
        """Join the histories of parallel inputs, such as the lists of an alignment.

        Args:
            parts: The history of each input.

        Returns:
            One history, in which what they share is listed once.
        """
        modules: list[AppliedModule] = []
        for part in parts:
            shared = list(modules)
            modules += [module for module in part.modules if module not in shared]
        inputs = dict.fromkeys(file for part in parts for file in part.inputs)
        return Provenance(inputs=tuple(inputs), modules=tuple(modules))
