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


@dataclasses.dataclass(frozen=True, kw_only=True)
class Module:
    """A named function with its parameters. The decorators below make one."""

    kind: Kind
    name: str
    function: Callable[..., Any]
    summary: str
    parameters: type[Parameters] = Parameters
    needs: frozenset[Need] = frozenset()
    """`centroids`: profile data is centroided first. `high-resolution`, `identifications`:
    skipped without. `fractions`: the aligner gets all fractions at once, not one by one;
    a step combines them, and gets the `design` only if a sample has several.
    `runs`, `groups`: the step's context holds them, and it is skipped without. `design`: the
    context holds the design if there is one."""
    origin: str = ""
    """Whose code this is: a wrapper of which program, or a reimplementation of which paper."""
    citation: str = ""
    version: str = "1"
    libraries: tuple[str, ...] = ()
    """Wrapped distributions: results are recomputed when one of them changes its version."""
    attributes: tuple[str, ...] = ()
    """What an aligner needs of each feature, such as `fwhm`. Where a list lacks one it is derived
    by conversion rule; failing that the workflow is skipped."""
    optional_attributes: tuple[str, ...] = ()
    """Derived likewise where that is possible, and else left out."""
    availability: Callable[[], str] | None = None
    """For a module that runs a separately installed program. It returns the installed version,
    which enters the cache key and the provenance, or raises `UnsuitableDataError` with the
    command that installs the program. It is called often, so it must be quick."""
    notice: str = ""
    """A condition of the licence, in a sentence that reports and `mscombo modules` show."""
    linear_model: Callable[..., Any] | None = None
    """How a statistic adjusts for other columns: a function of (matrix, design, contrasts,
    parameters) that returns a table for each contrast. Without one it cannot adjust."""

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
        """The module's parameters with these values, or an `InputError` that says what is wrong."""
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
    """What a step may know beyond the matrix. Each field is empty unless the step needs it."""

    runs: "Mapping[str, Run]" = dataclasses.field(default_factory=dict)
    """The centroided runs by name. Each look-up opens the run anew, so hold one at a time."""
    groups: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    """The names of the runs in each group."""
    design: "Mapping[str, Injection]" = dataclasses.field(default_factory=dict)
    """The line of the design for each run, without the paths of files."""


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
        linear_model: Callable[..., Any] | None = None,
    ) -> Callable[[Function], Module]: ...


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
                availability=availability,
                notice=notice,
                linear_model=linear_model,
            )

        return decorate

    declare.__name__ = kind
    article = "an" if kind == "aligner" else "a"
    declare.__doc__ = (
        f"Declare a function of ({', '.join(arguments)}) as {article} {kind}. The first paragraph "
        "of its docstring is the summary; see `Module` for the arguments."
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
