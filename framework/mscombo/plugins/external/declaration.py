"""What a TOML file says about an external program."""

import re
import string
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import pydantic

from mscombo.core.declaring import GIVEN
from mscombo.core.wording import unknown_name
from mscombo.plugins.module import Need
from mscombo.plugins.parameters import Parameters, parameter
from mscombo.plugins.settings import FORMAT_VERSION

_TYPES = {"number": float, "integer": int, "boolean": bool, "string": str}
_TOLERANCES = ("mz_tolerance", "mz_tolerance_ppm", "typical_mz")
_OF_SCANS = ("negative", "rt_max", "mz_max")
_OF_RUNS = (*_TOLERANCES, "peak_width", "scan_interval", "noise", *_OF_SCANS)
MEASURES = {
    "detector": _OF_RUNS,
    "pipeline": _OF_RUNS,
    "aligner": (*_TOLERANCES, "rt_drift", "rt_tolerance"),
}
"""What `from_data` may name."""
_INPUTS = {"detector": ("input",), "aligner": ("inputs",), "pipeline": ("inputs", "folder")}
"""The placeholders by which a program gets its input. A command needs one of them."""


class _Section(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class DeclaredParameter(_Section):
    type: Literal["number", "integer", "boolean", "string"] = "number"
    description: str
    default: bool | int | float | str | None = None
    from_data: str | None = None
    """The measure that is the default, after `times` and `at_least`."""
    times: float = 1.0
    at_least: float = 0.0
    divide_by: pydantic.PositiveFloat = 1.0
    """From our unit to the program's: 60 for a time that it wants in minutes."""
    flag: str | None = None
    """For a boolean: the argument to pass if it is true."""
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: Annotated[tuple[str, ...], pydantic.Field(min_length=1)] | None = None
    tune: tuple[float, float] | None = None

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if (self.default is None) == (self.from_data is None):
            raise ValueError("give either `default` or `from_data`")
        numeric = ("number", "integer")
        types_by_key = {
            **dict.fromkeys(("minimum", "maximum", "tune", "divide_by"), numeric),
            "from_data": (*numeric, "boolean"),
            "flag": ("boolean",),
            "choices": ("string",),
        }
        for key, types in types_by_key.items():
            if key in self.model_fields_set and self.type not in types:
                raise ValueError(f"a {self.type} cannot have `{key}`")
        try:
            model = pydantic.create_model("Default", value=self.field())
            model.model_validate({"value": self.default}, strict=True)
        except pydantic.ValidationError as error:
            raise ValueError(f"default {self.default!r}: {error.errors()[0]['msg']}") from None
        return self

    def field(self) -> tuple[Any, Any]:
        """The annotation and the field of a `Parameters` class."""
        annotation: Any = Literal[self.choices] if self.choices else _TYPES[self.type]
        bounds: dict[str, Any] = {"ge": self.minimum, "le": self.maximum, "tune": self.tune}
        field = parameter(self.default, self.description, unit=self.unit, **bounds)
        return annotation | None if self.from_data else annotation, field


class FileSection(_Section):
    format: str | None = None
    rules: str | None = None

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if self.format and self.rules:
            raise ValueError("give `format` or `rules`, not both")
        return self


class Input(FileSection):
    extension: str | None = pydantic.Field(None, pattern=r"^(\.\w+)+$")


class Output(FileSection):
    file: str


class Declaration(_Section):
    format_version: int = FORMAT_VERSION
    kind: Literal["detector", "aligner", "pipeline"]
    name: str
    summary: str
    origin: str = ""
    citation: str = ""
    version: str = "1"
    install: str = ""
    """How to get the program, for the message that says it is missing."""
    notice: str = ""
    needs: tuple[Need, ...] = ()
    command: tuple[str, ...] = pydantic.Field(min_length=1)
    environment: dict[str, str] = {}
    input: Input
    output: Output
    parameters: dict[str, DeclaredParameter] = {}

    def faults(self) -> Iterator[str]:
        """What is wrong between the sections."""
        inputs = _INPUTS[self.kind]
        places = (*inputs, "output", "here")
        if not re.fullmatch(r"\w[\w.-]*", self.output.file):
            yield f"output: {self.output.file!r} must be a plain file name, without folders"
        if self.name == GIVEN:
            yield f"the name {GIVEN!r} stands for ready-made feature lists; choose another"
        for name, each in self.parameters.items():
            plain = re.fullmatch(r"(?!model_)[a-z][a-z0-9_]*", name)
            if not plain or name in places or hasattr(Parameters, name):
                yield f"{name!r} cannot be the name of a parameter"
            if each.from_data and each.from_data not in MEASURES[self.kind]:
                yield f"{name}: {unknown_name('measure', each.from_data, MEASURES[self.kind])}"
        if set(placeholders(self.command[0])) - {"here"}:
            yield "the program, first in `command`, can hold no placeholder but {here}"
        used = set()
        for argument in self.command:
            for name in placeholders(argument):
                used.add(name)
                declared = self.parameters.get(name)
                if not declared and name not in places:
                    yield unknown_name("placeholder", name, [*places, *self.parameters])
                if (name == "inputs" or (declared and declared.flag)) and argument != f"{{{name}}}":
                    yield f"{{{name}}} must be an argument of its own, not part of {argument!r}"
        for choices in (inputs, *([name] for name in self.parameters)):
            if used.isdisjoint(choices):
                yield f"`command` lacks {' or '.join(f'{{{name}}}' for name in choices)}"

    def parameter_model(self) -> type[Parameters]:
        fields: dict[str, Any] = {name: each.field() for name, each in self.parameters.items()}
        return pydantic.create_model("ProgramParameters", __base__=Parameters, **fields)


def placeholders(argument: str) -> list[str]:
    """The names in braces. Unlike `str.format`, this allows nothing but a name there."""
    try:
        fields = [each[1:] for each in string.Formatter().parse(argument) if each[1] is not None]
    except ValueError:
        fields = [("", "", "")]
    if any(not name or spec or conversion for name, spec, conversion in fields):
        raise ValueError(
            f"{argument!r}: write {{name}} for a placeholder, and {{{{ }}}} for braces"
        )
    return [str(name) for name, _, _ in fields]
