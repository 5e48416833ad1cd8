"""From a declared command and values to a list of arguments. No shell ever sees it.

A value stays within its argument, and `{{` and `}}` are plain braces. Text that would start an
argument with `-` or `@` is refused, unless it is the default or one of the `choices`. A boolean
without a `flag` is passed as `true` or `false`.
"""

from collections.abc import Callable, Mapping
from typing import Any

from mscombo.core.errors import InputError
from mscombo.plugins.external.declaration import Declaration, DeclaredParameter, placeholders
from mscombo.plugins.parameters import Parameters


def arguments(
    declaration: Declaration,
    parameters: Parameters,
    measure: Callable[[str], float],
    places: Mapping[str, list[str]],
) -> list[str]:
    """The arguments after the program's name. A value never adds an argument or an option."""
    values = dict(places)
    for name, declared in declaration.parameters.items():
        value = getattr(parameters, name)
        if value is None and declared.from_data:
            value = _from_data(declared, measure(declared.from_data))
        values[name] = _spelled(declared, value)
    filled = []
    for template in declaration.command[1:]:
        names = placeholders(template)
        if names and template == f"{{{names[0]}}}":
            parts = values[names[0]]
        else:
            parts = [template.format_map({name: values[name][0] for name in names})]
        for name in set(names) & set(declaration.parameters):
            if _is_free_text(declaration.parameters[name], parameters, name):
                _check_text(f"{declaration.kind} {declaration.name}: {name}", template, parts[0])
        filled += parts
    return filled


def _from_data(declared: DeclaredParameter, measured: float) -> float:
    value = max(declared.times * measured, declared.at_least)
    if declared.minimum is not None:
        value = max(value, declared.minimum)
    return value if declared.maximum is None else min(value, declared.maximum)


def _spelled(declared: DeclaredParameter, value: Any) -> list[str]:
    if declared.flag:
        return [declared.flag] if value else []
    if declared.type == "boolean":
        return ["true" if value else "false"]
    if declared.type == "string":
        return [value]
    value /= declared.divide_by
    return [str(round(value)) if declared.type == "integer" else repr(float(value))]


def _is_free_text(declared: DeclaredParameter, parameters: Parameters, name: str) -> bool:
    unlisted = declared.type == "string" and not declared.choices
    return unlisted and getattr(parameters, name) != declared.default


def _check_text(owner: str, template: str, argument: str) -> None:
    if "\0" in argument:
        raise InputError(f"{owner}: the text holds a NUL character")
    # Many programs read more arguments from the file that follows an @.
    if template.startswith("{") and argument.startswith(("-", "@")):
        raise InputError(f"{owner}: {argument!r} would be taken for an option by the program")
