"""The checks that every module must pass."""

import dataclasses
import functools
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pydantic

from mscombo.app.kit import KINDS
from mscombo.app.kit.trials import TRIALS
from mscombo.core.errors import InputError, MscomboError, UnsuitableDataError
from mscombo.core.wording import unknown_name
from mscombo.plugins.module import Module, absence
from mscombo.plugins.parameters import describe_parameters
from mscombo.plugins.registry import modules, named

logger = logging.getLogger("mscombo")


def check_module(module: Module) -> list[str]:
    """Check that a module behaves as mscombo expects, on small simulated data.

    The module runs with its default parameters. A plugin's tests can simply hold `assert
    mscombo.check_module(my_detector) == []`.

    Args:
        module: The module to check.

    Returns:
        A line for each fault, which starts with the name of its check (`described`, `valid output`,
        `deterministic`, `input untouched` or `empty input`). A module whose program is absent has
        the one fault `installed`.
    """
    if reason := absence(module):
        return [f"installed: {reason}"]
    return [
        *(f"described: {fault}" for fault in _description_faults(module)),
        *_faults_on_sample(module),
        *(f"empty input: {fault}" for fault in _faults_on_empty_input(module)),
    ]


def modules_to_check(names: Sequence[str], kind: str | None) -> list[Module]:
    """The modules of these names, or all that are installed."""
    if kind and kind not in KINDS:
        raise InputError(unknown_name("kind", kind, KINDS))
    kinds = [kind] if kind else KINDS
    found = [each for name in names for each in named(name, kinds)] if names else modules(kinds)
    return [each for each in found if isinstance(each, Module) and (names or not absence(each))]


def _description_faults(module: Module) -> Iterator[str]:
    if not module.summary:
        yield "the function has no docstring to serve as its summary"
    for each in describe_parameters(module.parameters):
        if not each.description.strip():
            yield f"parameter {each.name} has no description"
        if each.tune and each.tune[0] >= each.tune[1]:
            yield f"the tune range of {each.name} is empty"
        for value in (each.default, *(each.tune or ())):
            try:
                module.parameters.model_validate({each.name: value})
            except pydantic.ValidationError as error:
                # A rule that ties several parameters together has no location.
                if any(detail["loc"] for detail in error.errors()):
                    yield f"parameter {each.name} refuses {value}, its default or an end of `tune`"


def _faults_on_sample(module: Module) -> Iterator[str]:
    trial = TRIALS[module.kind]
    touched = False

    def watched(function: Callable[..., Any], *arguments: Any) -> Any:
        """The framework hands on copies in places, so look at what the function itself gets."""
        nonlocal touched
        before = _content(arguments)
        result = function(*arguments)
        touched |= _content(arguments) != before
        return result

    observed = dataclasses.replace(
        module,
        function=functools.partial(watched, module.function),
        linear_model=module.linear_model and functools.partial(watched, module.linear_model),
    )
    try:
        first, second = (trial.apply(observed, trial.sample(module)) for _ in range(2))
    except Exception as error:
        wrote = isinstance(error, ValueError) and "read-only" in str(error)
        yield f"{'input untouched' if wrote else 'valid output'}: {_raised(error)}"
        return
    yield from (f"valid output: {fault}" for fault in trial.faults(trial.sample(module), first))
    if _content(first) != _content(second):
        yield "deterministic: two calls with the same input gave different results"
    if touched:
        yield "input untouched: it changed its input; work on a copy"


def _faults_on_empty_input(module: Module) -> Iterator[str]:
    """Declining such data with a reason is as good as an empty result."""
    trial = TRIALS[module.kind]
    empty = trial.empty(module)
    level = logger.level
    logger.setLevel(logging.ERROR)  # Warnings about such data are right, and no news.
    try:
        result = trial.apply(module, empty)
    except UnsuitableDataError:
        return
    except Exception as error:
        yield _raised(error)
        return
    finally:
        logger.setLevel(level)
    yield from trial.faults(empty, result)


def _raised(error: Exception) -> str:
    ours = isinstance(error, MscomboError)
    return str(error) if ours else f"it raised {type(error).__name__}: {error}"


def _content(value: Any) -> Any:
    """A snapshot that compares with `==`, and in which NaN equals NaN."""
    if isinstance(value, pd.DataFrame):
        return list(value.columns), _content(pd.util.hash_pandas_object(value).to_numpy())
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if dataclasses.is_dataclass(value):
        return [_content(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if isinstance(value, Mapping):
        return {key: _content(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_content(each) for each in value]
    return value
