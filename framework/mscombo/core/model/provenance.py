"""Where a list or matrix came from."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, JsonValue

from mscombo._version import __version__


class AppliedModule(BaseModel):
    """One module that touched the data. A parameter that is None was taken from the data."""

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
    """A file that was read: its name without folders, and the SHA-256 of its bytes."""

    model_config = ConfigDict(frozen=True)

    name: str
    sha256: str


class Provenance(BaseModel):
    """The inputs and the modules, in order. It holds no date, so equal work gives equal files."""

    model_config = ConfigDict(frozen=True)

    inputs: tuple[InputFile, ...] = ()
    modules: tuple[AppliedModule, ...] = ()

    def then(self, module: AppliedModule) -> "Provenance":
        """This history with one more module at its end."""
        return Provenance(inputs=self.inputs, modules=(*self.modules, module))

    @staticmethod
    def merged(parts: "list[Provenance]") -> "Provenance":
        """The history of parallel inputs, with what they share listed once."""
        modules: list[AppliedModule] = []
        for part in parts:
            shared = list(modules)
            modules += [module for module in part.modules if module not in shared]
        inputs = dict.fromkeys(file for part in parts for file in part.inputs)
        return Provenance(inputs=tuple(inputs), modules=tuple(modules))
