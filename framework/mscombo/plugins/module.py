"""What a plugin declares: detectors, aligners, pipelines, steps and statistics."""

import dataclasses
import inspect
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol

from mscombo.core.declaring import check_name
from mscombo.core.errors import UnsuitableDataError
from mscombo.plugins.parameters import Parameters, validated

if TYPE_CHECKING:
    import pandas as pd

    from mscombo.core.model.feature_list import FeatureList
    from mscombo.core.model.feature_matrix import FeatureMatrix
    from mscombo.core.model.run import Run
    from mscombo.core.model.study import Injection

Kind = Literal["detector", "aligner", "pipeline", "step", "statistic"]
Need = Literal[
    "centroids", "high-resolution", "identifications", "fractions", "runs", "groups", "design"
]

_POSSIBLE_NEEDS: dict[Kind, set[Need]] = {
    "detector": {"centroids", "high-resolution"},
    "aligner": {"identifications", "fractions"},
    "pipeline": {"centroids", "high-resolution"},
    "step": {"identifications", "fractions", "runs", "groups", "design"},
    "statistic": set(),
}


class Installable(Protocol):
    """What a module must know of the program that it runs. `ManagedProgram` provides it."""

    @property
    def notice(self) -> str:
        """A sentence on a condition of the program's licence, or nothing."""

    def installed_version(self) -> str:
        """Check that the program can be run.

        Returns:
            Its name and version.

        Raises:
            UnsuitableDataError: It is not installed.
        """


@dataclasses.dataclass(frozen=True, kw_only=True)
class Module:
    """A detector, aligner, pipeline, step or statistic. The decorators of those names make one.

    Attributes:
        kind: Which of the five it is.
        name: Its name, made of lower-case letters, digits, `-` and `_`.
        function: The function that does the work.
        summary: A sentence that describes it.
        parameters: The subclass of `Parameters` that declares its parameters.
        needs: What it needs of the data. With `centroids`, profile data is centroided first. With
            `high-resolution` or `identifications`, it is skipped on data without them. With
            `fractions`, an aligner gets all fractions at once, and a step combines them and gets
            the design only if a sample has several. With `runs` or `groups`, a step's context holds
            them, and the step is skipped without. With `design`, the context holds the design if
            there is one.
        origin: Which program it wraps, or which paper it reimplements.
        citation: The reference that its users should cite.
        version: Its own version, which is recorded in the provenance.
        libraries: The distributions that it wraps. Results are recomputed when one of them changes
            its version.
        attributes: What an aligner needs of each feature, such as `fwhm`. If a list lacks one, it
            is derived by a conversion rule, and failing that the workflow is skipped.
        optional_attributes: Attributes that are derived likewise if possible, and otherwise left
            out.
        availability: For a module that runs a separately installed program, a quick function that
            returns the installed version, or raises `UnsuitableDataError` with the command that
            installs it. The version enters the cache key and the provenance.
        notice: A condition of the licence, in a sentence that reports and `mscombo modules` show.
        program: The `ManagedProgram` that `mscombo programs` installs for it. The decorators take
            `availability` and `notice` from that.
        linear_model: The function of (matrix, design, contrasts, parameters) with which a statistic
            adjusts for other columns of the design. It returns a table for each contrast.

    Raises:
        ValueError: The name is not valid, a field does not suit the kind, or a parameter has no
            default.
        TypeError: `parameters` is not a subclass of `Parameters`.
    """

    kind: Kind
    name: str
    function: Callable[..., Any]
    summary: str
    parameters: type[Parameters] = Parameters
    needs: frozenset[Need] = frozenset()
    origin: str = ""
    citation: str = ""
    version: str = "1"
    libraries: tuple[str, ...] = ()
    attributes: tuple[str, ...] = ()
    optional_attributes: tuple[str, ...] = ()
    availability: Callable[[], str] | None = None
    notice: str = ""
    program: Installable | None = None
    linear_model: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        check_name(self.name)
        if strange := self.needs - _POSSIBLE_NEEDS[self.kind]:
            raise ValueError(f"{self}: a {self.kind} cannot need {', '.join(sorted(strange))}")
        if (self.attributes or self.optional_attributes) and self.kind != "aligner":
            raise ValueError(f"{self}: only an aligner can ask for attributes")
        if self.linear_model and self.kind != "statistic":
            raise ValueError(f"{self}: only a statistic can have a linear model")
        if not issubclass(self.parameters, Parameters):
            raise TypeError(f"{self}: parameters must be a subclass of mscombo.Parameters")
        for key, field in self.parameters.model_fields.items():
            if field.is_required():
                raise ValueError(f"{self}: parameter {key!r} needs a default")

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    def validate(self, values: Mapping[str, Any] | None = None) -> Parameters:
        """Check values for the module's parameters.

        Args:
            values: The values by name, which may be text. `auto` asks for a value from the data.

        Returns:
            The parameters, with defaults for those that were not given.

        Raises:
            InputError: A name is unknown, or a value is of the wrong type or out of range.
        """
        return validated(self.parameters, values or {}, str(self))


def installed_version(module: Module) -> str:
    """The version of the module's program, if it has one. `UnsuitableDataError` if it is absent."""
    return module.availability() if module.availability else ""


def absence(module: Module) -> str:
    """Why the module cannot run on this machine; empty if it can."""
    try:
        installed_version(module)
    except UnsuitableDataError as error:
        return str(error)
    except Exception as error:  # A broken plugin spoils only itself.
        return f"{module}: cannot tell whether it is installed: {type(error).__name__}: {error}"
    return ""


@dataclasses.dataclass(frozen=True, kw_only=True)
class StepContext:
    """What a step may know beyond the matrix. Each field is empty unless the step needs it.

    Attributes:
        runs: The centroided runs by name. Each look-up opens the run anew, so hold one at a time.
        groups: The names of the runs in each group.
        design: The line of the design for each run, without the paths of files.
    """

    runs: "Mapping[str, Run]" = dataclasses.field(default_factory=dict)
    groups: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    design: "Mapping[str, Injection]" = dataclasses.field(default_factory=dict)


Function = typing.TypeVar("Function", contravariant=True)


class _Declarer(Protocol[Function]):
    def __call__(
        self,
        name: str,
        *,
        parameters: type[Parameters] = Parameters,
        needs: Iterable[Need] = (),
        origin: str = "",
        citation: str = "",
        version: str = "1",
        libraries: Iterable[str] = (),
        attributes: Iterable[str] = (),
        optional_attributes: Iterable[str] = (),
        availability: Callable[[], str] | None = None,
        notice: str = "",
        program: Installable | None = None,
        linear_model: Callable[..., Any] | None = None,
    ) -> Callable[[Function], Module]: ...


_WORK: dict[Kind, str] = {
    "detector": "It gets a `Run` of one channel, and returns its `FeatureList`.",
    "aligner": "It gets two or more feature lists, and returns their `FeatureMatrix`.",
    "pipeline": "It gets the raw runs by name, and returns their `FeatureMatrix`.",
    "step": "It gets a matrix and a `StepContext`, and returns a new `FeatureMatrix`.",
    "statistic": "It gets a matrix on the log2 scale and the runs of two groups, and returns a\n"
    "table with a line for each row and at least the column `statistic`.",
}
_DECLARER_DOC = """Declare a function of ({arguments}) as {kind}.

{work}
The first paragraph of its docstring becomes the module's summary.

Args:
    name: The module's name, made of lower-case letters, digits, `-` and `_`.
    parameters: The subclass of `Parameters` that declares its parameters.
    needs: What it needs of the data. `Module` explains each need.
    origin: Which program it wraps, or which paper it reimplements.
    citation: The reference that its users should cite.
    version: Its own version, which is recorded in the provenance.
    libraries: The distributions that it wraps, whose versions enter the cache key.
    attributes: For an aligner, what it needs of each feature, such as `fwhm`.
    optional_attributes: For an aligner, what it uses if that can be had.
    availability: A function that returns the version of a separately installed program, or
        raises `UnsuitableDataError` if the program is absent.
    notice: A condition of the licence, in a sentence that reports show.
    program: The `ManagedProgram` that is installed for it. It supplies `availability`
        and, by default, `notice`.
    linear_model: For a statistic, the function with which it adjusts for columns of the design.

Returns:
    A decorator that turns the function into a `Module`. It raises `TypeError` if the function
    takes other arguments, and the errors of `Module` if the declaration is wrong.
"""


def _declarer(kind: Kind, arguments: Sequence[str]) -> _Declarer[Any]:
    def declare(
        name: str,
        *,
        parameters: type[Parameters] = Parameters,
        needs: Iterable[Need] = (),
        origin: str = "",
        citation: str = "",
        version: str = "1",
        libraries: Iterable[str] = (),
        attributes: Iterable[str] = (),
        optional_attributes: Iterable[str] = (),
        availability: Callable[[], str] | None = None,
        notice: str = "",
        program: Installable | None = None,
        linear_model: Callable[..., Any] | None = None,
    ) -> Callable[[Callable[..., Any]], Module]:
        def decorate(function: Callable[..., Any]) -> Module:
            try:
                inspect.signature(function).bind(*arguments)
            except TypeError:
                raise TypeError(f"{kind} {name} must take ({', '.join(arguments)})") from None
            return Module(
                kind=kind,
                name=name,
                function=function,
                summary=" ".join((inspect.getdoc(function) or "").split("\n\n")[0].split()),
                parameters=parameters,
                needs=frozenset(needs),
                origin=origin,
                citation=citation,
                version=version,
                libraries=tuple(libraries),
                attributes=tuple(attributes),
                optional_attributes=tuple(optional_attributes),
                availability=program.installed_version if program else availability,
                notice=notice or (program.notice if program else ""),
                program=program,
                linear_model=linear_model,
            )

        return decorate

    declare.__name__ = kind
    article = "an" if kind == "aligner" else "a"
    declare.__doc__ = _DECLARER_DOC.format(
        kind=f"{article} {kind}", arguments=", ".join(arguments), work=_WORK[kind]
    )
    return declare


detector: "_Declarer[Callable[[Run, Any], FeatureList]]" = _declarer(
    "detector", ["run", "parameters"]
)
aligner: "_Declarer[Callable[[Sequence[FeatureList], Any], FeatureMatrix]]" = _declarer(
    "aligner", ["lists", "parameters"]
)
pipeline: "_Declarer[Callable[[Mapping[str, Run], Any], FeatureMatrix]]" = _declarer(
    "pipeline", ["runs", "parameters"]
)
step: "_Declarer[Callable[[FeatureMatrix, Any, StepContext], FeatureMatrix]]" = _declarer(
    "step", ["matrix", "parameters", "context"]
)
statistic: "_Declarer[Callable[[FeatureMatrix, Sequence[str], Sequence[str], Any], pd.DataFrame]]"
statistic = _declarer("statistic", ["matrix", "first", "second", "parameters"])
