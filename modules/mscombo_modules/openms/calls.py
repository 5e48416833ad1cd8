"""Setting up and calling an OpenMS algorithm."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pyopenms as oms

import mscombo

Result = TypeVar("Result")
Settings = Mapping[str, object]


def call_openms(function: Callable[[], Result]) -> Result:
    """Call it quietly and on one thread, since OpenMS's results depend on the number of threads."""

    def on_one_thread() -> Result:
        oms.OpenMSBuildInfo.setOpenMPNumThreads(1)
        return function()

    return mscombo.call_quietly(on_one_thread)


def configured(name: str, settings: Settings) -> Any:
    """The algorithm of this name, with these settings in place of its defaults."""
    algorithm = getattr(oms, name)()
    parameters = algorithm.getDefaults()
    for key, value in settings.items():
        # OpenMS is strict about types, and would only print a warning about an unknown key.
        parameters.setValue(key, type(parameters.getValue(key))(value))
    algorithm.setParameters(parameters)
    return algorithm
