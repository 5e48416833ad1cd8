"""The parameters to search, from the ranges that modules declare."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.plugins.parameters import ParameterInfo, describe_parameters
from mscombo.plugins.workflow import Workflow

_LOG_FROM_RATIO = 5.0
_DIGITS = 3  # Finer steps would only miss the cache.


class Space:
    """Each parameter keeps its default, which may come from the data, or gets a value."""

    def __init__(self, start: Workflow, only: Sequence[str]) -> None:
        self._start = start
        declared = {
            f"{module.kind}.{module.name}.{each.name}": each
            for module in start.modules
            for each in describe_parameters(module.parameters)
            if each.tune
        }
        for name in only:
            if not any(_is_called(key, name) for key in declared):
                known = {key.partition(".")[2] for key in declared}
                raise InputError(unknown_name("tunable parameter", name, known))
        self.parameters = {
            key: each
            for key, each in declared.items()
            if not only or any(_is_called(key, name) for name in only)
        }
        if not self.parameters:
            raise InputError(f"no module of {start.name} declares a range to search")

    @property
    def all_defaults(self) -> dict[str, bool]:
        """Optuna's parameters for the trial that sets nothing."""
        return {f"set {key}": False for key in self.parameters}

    def suggest(self, trial: Any) -> dict[str, float]:
        return {
            key: _suggested(trial, key, each)
            for key, each in self.parameters.items()
            if trial.suggest_categorical(f"set {key}", [False, True])
        }

    def workflow(self, values: Mapping[str, float]) -> Workflow:
        """The start with these values. What is not searched stays as it was set."""
        settings = self._start.settings
        fixed = {key: value for key, value in settings.items() if key not in self.parameters}
        return dataclasses.replace(self._start, settings={**fixed, **values})


def _is_called(key: str, name: str) -> bool:
    return name in (key, key.partition(".")[2])


def _suggested(trial: Any, key: str, parameter: ParameterInfo) -> float:
    assert parameter.tune
    low, high = parameter.tune
    if parameter.type == "integer":
        return int(trial.suggest_int(key, round(low), round(high)))
    value = trial.suggest_float(key, low, high, log=0 < _LOG_FROM_RATIO * low <= high)
    return min(max(float(f"{value:.{_DIGITS}g}"), low), high)
