"""What users may rely on: the API, the command line, and the built-in modules.

After an addition, `python -m tests.test_public_surface` adds it to public_surface.txt.
"""

import dataclasses
import functools
import inspect
import json
import re
from collections import defaultdict
from pathlib import Path

import pydantic
import pytest
import typer

import mscombo
from mscombo.app.cli.app import build_app
from tests.commands import mscombo_command

ROOT = Path(__file__).parents[1]
PINNED = Path(__file__).with_name("public_surface.txt")
HEADER = (
    "# `python -m tests.test_public_surface` adds to this file. Removing anything breaks users.\n"
    "# `1:name` is the first positional argument, and `!` marks what the command line requires.\n"
)
TYPE_ALIASES = {"Bools", "Floats", "Ints", "Content"}
CONSTANTS = {"MAD_TO_SD", "PROTON_MASS"}  # A float can carry no docstring or annotations.


def public():
    return {name: getattr(mscombo, name) for name in mscombo.__all__ if name != "__version__"}


def is_ours(value):
    return getattr(value, "__module__", "").startswith("mscombo.")


def members(cls):
    """The methods and properties of a class, as plain functions."""
    for name, member in inspect.getmembers_static(cls):
        for wrapped in ("fget", "func", "__func__"):
            member = getattr(member, wrapped, member)
        if inspect.isfunction(member) and is_ours(member) and not name.startswith("_"):
            yield name, member


def fields(cls):
    if dataclasses.is_dataclass(cls):
        return {each.name: each.type for each in dataclasses.fields(cls) if each.name[0] != "_"}
    if issubclass(cls, pydantic.BaseModel):
        return {name: each.annotation for name, each in cls.model_fields.items()}
    return inspect.get_annotations(cls)


def arguments(function):
    for position, each in enumerate(inspect.signature(function).parameters.values(), start=1):
        if each.name.startswith("_"):
            continue
        text = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "") + each.name
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            text = f"{position}:{text}"
        if each.default is not each.empty:
            plain = isinstance(each.default, str | int | float | tuple | None)
            text += f"={each.default!r}" if plain else "=…"
        yield text


def api():
    for name, value in public().items():
        owner = f"mscombo.{name}"
        if not is_ours(value):
            yield owner, []
        elif not inspect.isclass(value):
            yield f"{owner}()", arguments(value)
        else:
            bases = [
                f"({base.__name__})"
                for base in value.__mro__[1:]
                if base.__name__ in mscombo.__all__
            ]
            yield owner, [*bases, *fields(value)]
            if not issubclass(value, Exception):
                yield f"{owner}()", arguments(value)
            for member, function in members(value):
                if isinstance(
                    inspect.getattr_static(value, member), property | functools.cached_property
                ):
                    yield owner, [member]
                else:
                    yield f"{owner}.{member}()", arguments(function)


def command_line(command, path="mscombo"):
    flags, position = [], 0
    for each in command.params:
        if each.param_type_name == "argument":
            position += 1
            names = [f"{position}:{each.metavar}"]
        else:
            names = [*each.opts, *each.secondary_opts]
        flags += [name + "!" * each.required for name in names]
    yield f"$ {path}", flags
    for name, child in getattr(command, "commands", {}).items():
        yield from command_line(child, f"{path} {name}")


def built_in_modules():
    """From a new process, as other tests register modules in this one."""
    for entry in json.loads(mscombo_command("modules", "--json").stdout):
        if entry["provider"].startswith("mscombo "):
            uses = [use for use in ("reads", "writes") if entry.get(use)]
            parameters = [each["name"] for each in entry.get("parameters", ())]
            yield (
                f"{entry['kind']} {entry['name']}",
                [*uses, *entry.get("extensions", ()), *parameters],
            )


def as_facts(groups):
    """(owner, "") says that the owner exists, and (owner, item) that it has the item."""
    return list(dict.fromkeys((owner, item) for owner, items in groups for item in ["", *items]))


@functools.cache
def current():
    cli = command_line(typer.main.get_command(build_app()))
    return as_facts([*api(), *cli, *built_in_modules()])


def pinned():
    lines = PINNED.read_text(encoding="utf-8").splitlines() if PINNED.exists() else []
    parts = [line.split(" | ") for line in lines if not line.startswith("#")]
    return as_facts((owner, items) for owner, *items in parts)


def as_text(facts):
    by_owner = defaultdict(list)
    for owner, item in facts:
        by_owner[owner] += [item] if item else []
    return "".join(" | ".join([owner, *by_owner[owner]]) + "\n" for owner in sorted(by_owner))


def test_nothing_public_is_removed_or_changed():
    lost = sorted(set(pinned()) - set(current()))
    assert not lost, f"users rely on these, which are gone or changed:\n{as_text(lost)}"


def test_every_addition_is_pinned():
    new = sorted(set(current()) - set(pinned()))
    assert not new, (
        f"to make these public, run `python -m tests.test_public_surface`:\n{as_text(new)}"
    )


def test_everything_public_has_a_docstring():
    ours = {name: value for name, value in public().items() if is_ours(value)}
    assert set(public()) - set(ours) == {*TYPE_ALIASES, *CONSTANTS, "hookimpl"}
    for name, value in list(ours.items()):
        if inspect.isclass(value):
            ours |= {f"{name}.{member}": function for member, function in members(value)}
    # A dataclass or named tuple without a docstring gets its signature as one.
    bare = [
        name for name, value in ours.items() if (value.__doc__ or f"{name}(").startswith(f"{name}(")
    ]
    assert not bare


@pytest.mark.parametrize("name", sorted(set(public()) - TYPE_ALIASES - CONSTANTS - {"hookimpl"}))
def test_the_types_in_public_signatures_are_public(name):
    value = getattr(mscombo, name)
    if inspect.isclass(value):
        annotations = [fields(value), *(each.__annotations__ for _, each in members(value))]
    else:
        annotations = [value.__annotations__]
    mentioned = set(re.findall(r"(?<![\w~])[A-Z]\w+", str(annotations)))  # `~` marks a TypeVar.
    assert not mentioned & private_classes()


@functools.cache
def private_classes():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "framework").rglob("*.py"))
    declared = {name for text in sources for name in re.findall(r"(?m)^class (\w+)", text)}
    return declared - set(public())


def test_the_reference_lists_everything_public_once():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"(?m)^::: mscombo\.(\w+)$", page)) == sorted(public())


if __name__ == "__main__":
    PINNED.write_text(HEADER + as_text(dict.fromkeys(pinned() + current())), encoding="utf-8")
