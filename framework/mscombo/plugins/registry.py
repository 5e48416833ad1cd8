"""The installed modules, found through the entry-point group `mscombo`."""

import dataclasses
import functools
import importlib.metadata
import logging
from collections.abc import Callable, Iterable

import pluggy

from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.files.format import Format
from mscombo.plugins import hooks
from mscombo.plugins.module import Kind, Module

logger = logging.getLogger("mscombo")

KINDS = ("detector", "aligner", "pipeline", "step", "statistic", "format")
_USUAL_KINDS = tuple(kind for kind in KINDS if kind != "pipeline")


@dataclasses.dataclass(frozen=True)
class Provider:
    """The distribution that a module came from."""

    name: str
    version: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.version}".strip()


THIS_PROGRAM = Provider("this program")


class Registry:
    """Modules by kind and name. A broken plugin or a contested name spoils only itself."""

    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], list[tuple[Module | Format, Provider]]] = {}
        self._optional: dict[tuple[str, str], Callable[[], Module]] = {}
        self._made: dict[tuple[str, str], Module] = {}
        self.problems: list[str] = []

    def add(self, declared: Module | Format, provider: Provider) -> None:
        rivals = self._entries.setdefault((declared.kind, declared.name), [])
        # A notebook cell may be run again, and then replaces its own module.
        rivals[:] = [entry for entry in rivals if entry[1] is not THIS_PROGRAM]
        rivals.append((declared, provider))

    def load(self, entry_point: importlib.metadata.EntryPoint) -> None:
        distribution = entry_point.dist
        provider = (
            Provider(distribution.name, distribution.version)
            if distribution
            else Provider(entry_point.name)
        )
        try:
            declarations, optional = _declarations(entry_point.load())
        except (Exception, SystemExit) as error:
            self.problems.append(
                f"plugin {entry_point.name!r} of {provider} failed to load and is left out: "
                f"{type(error).__name__}: {error}"
            )
            return
        for declared in declarations:
            self.add(declared, provider)
        self._optional |= optional

    def names(self, kind: str) -> list[str]:
        return sorted(name for of_kind, name in self._entries if of_kind == kind)

    def find(self, kind: str, name: str) -> tuple[Module | Format, Provider]:
        rivals = self._entries.get((kind, name))
        if not rivals and (kind, name) in self._optional:
            if (kind, name) not in self._made:
                self._made[kind, name] = self._optional[kind, name]()
            return self._made[kind, name], THIS_PROGRAM
        if not rivals:
            raise InputError(unknown_name(kind, name, self.known_names(kind)))
        if len(rivals) > 1:
            providers = " and ".join(str(provider) for _, provider in rivals)
            raise InputError(f"{kind} {name!r} is declared by both {providers}; remove one")
        return rivals[0]

    def known_names(self, kind: str) -> set[str]:
        """`names`, and those of the modules that take part only where they are named."""
        return {*self.names(kind), *(name for of_kind, name in self._optional if of_kind == kind)}


def _declarations(
    plugin: object,
) -> tuple[list[Module | Format], dict[tuple[str, str], Callable[[], Module]]]:
    manager = pluggy.PluginManager("mscombo")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    manager.check_pending()
    answers = manager.hook.mscombo_modules()
    optional = dict(*manager.hook.mscombo_optional_modules())
    if not answers and not optional:
        raise TypeError("it has no @mscombo.hookimpl function mscombo_modules() that returns any")
    declarations = [declared for answer in answers for declared in answer]
    for declared in declarations:
        if not isinstance(declared, Module | Format):
            raise TypeError(f"{declared!r} was not declared with @mscombo.detector or its kin")
    return declarations, optional


@functools.cache
def registry() -> Registry:
    found = Registry()
    for entry_point in importlib.metadata.entry_points(group="mscombo"):
        found.load(entry_point)
    for problem in found.problems:
        logger.warning(problem)
    return found


def register(*declared: Module | Format) -> None:
    """Make modules of this script or notebook usable by name, without installing them.

    Args:
        *declared: The modules and formats. Each replaces an earlier one of its kind and name that
            was registered in this way.
    """
    for each in declared:
        registry().add(each, THIS_PROGRAM)


def get_module(kind: Kind, name: str) -> Module:
    """Look up an installed or registered module.

    Args:
        kind: `detector`, `aligner`, `pipeline`, `step` or `statistic`.
        name: The module's name.

    Returns:
        The module.

    Raises:
        InputError: There is no such module, or two plugins declare it.
    """
    module, _ = registry().find(kind, name)
    assert isinstance(module, Module)
    return module


def get_format(name: str) -> Format:
    found, _ = registry().find("format", name.lower())
    assert isinstance(found, Format)
    return found


def all_formats() -> list[Format]:
    return [get_format(name) for name in registry().names("format")]


def named(name: str, kinds: Iterable[str]) -> list[Module | Format]:
    """What has this name among these kinds, the shipped external programs included."""
    known = {kind: registry().known_names(kind) for kind in kinds}
    found = [registry().find(kind, name)[0] for kind, names in known.items() if name in names]
    if not found:
        raise InputError(unknown_name("module", name, set().union(*known.values())))
    return found


def modules(kinds: Iterable[str] | str = _USUAL_KINDS) -> list[Module | Format]:
    """The installed modules and formats of some kinds.

    Args:
        kinds: One kind or several. Pipelines, whose programs may be absent, are listed only on
            request: `modules("pipeline")`.

    Returns:
        The declarations, by kind and then by name.

    Raises:
        InputError: A kind is unknown.
    """
    wanted = [kinds] if isinstance(kinds, str) else list(kinds)
    for kind in wanted:
        if kind not in KINDS:
            raise InputError(unknown_name("kind", kind, KINDS))
    return [registry().find(kind, name)[0] for kind in wanted for name in registry().names(kind)]
