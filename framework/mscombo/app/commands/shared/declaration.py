"""How a command declares its options. The command line and the Galaxy forms both read this."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

Command = Callable[..., None]


@dataclasses.dataclass(frozen=True)
class Option:
    """In `Annotated`: what there is to say about a parameter, beyond its type and default."""

    metavar: str | None
    help: str
    """Its first sentence is the label in a form."""
    flags: str = ""
    """Parted by spaces. Default: after the parameter's name."""
    ge: float | None = None
    gt: float | None = None
    le: float | None = None
    api_default: float | str | None = None
    """What holds if the option stays None, as one must that would else override a file."""
    holds: Literal["table", "raw", "features", "matrix", "searches", "any"] | None = None
    """What an input file holds, which decides the datasets that Galaxy offers."""
    panel: str | None = None
    """The heading that it stands under, in the help and in the form."""
    callback: Callable[[Any], Any] | None = None
    command_line_only: str = ""
    """The reason why Galaxy does not offer it."""


class Argument(Option):
    """An option that is given by its position."""


@dataclasses.dataclass(frozen=True)
class Gathered:
    """In `Annotated`: the argument is what `build` returns, and `build`'s are the options."""

    build: Callable[..., Any]


@dataclasses.dataclass(frozen=True)
class Group:
    """A command that only has subcommands."""

    help: str
    commands: Mapping[str, Command]


@dataclasses.dataclass(frozen=True)
class Declared:
    """An option, together with what the signature says of it."""

    name: str
    annotation: Any
    default: Any
    option: Option

    @property
    def flags(self) -> list[str]:
        if isinstance(self.option, Argument):
            return []
        return self.option.flags.split() or [f"--{self.name.replace('_', '-')}"]

    @property
    def spelling(self) -> str:
        """The main flag, or what the usage calls an argument."""
        return self.flags[0].partition("/")[0] if self.flags else str(self.option.metavar)

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def type(self) -> Any:
        """The annotation without `| None`."""
        optional = type(None) in get_args(self.annotation)
        return get_args(self.annotation)[0] if optional else self.annotation

    @property
    def repeats(self) -> bool:
        return get_origin(self.type) is list


def options_of(function: Callable[..., Any]) -> Iterator[Declared]:
    """In the order of the signature, with gathered options in place of their argument."""
    for name, each in inspect.signature(function).parameters.items():
        annotation, mark = get_args(each.annotation)
        if isinstance(mark, Gathered):
            yield from options_of(mark.build)
        else:
            yield Declared(name, annotation, each.default, mark)


def called(function: Callable[..., Any], values: Iterator[Any]) -> Any:
    """Call a command with a value for each of `options_of`, in that order."""
    arguments = {}
    for name, each in inspect.signature(function).parameters.items():
        _, mark = get_args(each.annotation)
        arguments[name] = called(mark.build, values) if isinstance(mark, Gathered) else next(values)
    return function(**arguments)
