"""Groups of options that reach a command as one argument."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any


@dataclasses.dataclass(frozen=True)
class Gathered:
    """In `Annotated`: the argument is what `build` returns, and `build`'s are the options."""

    build: Callable[..., Any]

    def options(self, argument: str) -> dict[str, inspect.Parameter]:
        """By their names in `build`; renamed, so that no two groups clash."""
        return {
            key: each.replace(name=f"{argument}_{key}", kind=inspect.Parameter.KEYWORD_ONLY)
            for key, each in inspect.signature(self.build).parameters.items()
        }


def expanded(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the options of each group in place of its argument."""
    declared = inspect.signature(command).parameters
    groups = {
        name: (mark.build, mark.options(name))
        for name, each in declared.items()
        for mark in getattr(each.annotation, "__metadata__", ())
        if isinstance(mark, Gathered)
    }

    @functools.wraps(command)
    def gathering(**given: Any) -> None:
        for name, (build, options) in groups.items():
            given[name] = build(**{key: given.pop(each.name) for key, each in options.items()})
        command(**given)

    shown = [each for name, each in declared.items() if name not in groups]
    shown += [each for _, options in groups.values() for each in options.values()]
    vars(gathering)["__signature__"] = inspect.Signature(shown)
    gathering.__annotations__ = {each.name: each.annotation for each in shown}
    return gathering
