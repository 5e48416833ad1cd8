"""A Griffe extension for `mscombo.detector` and its kin, which are made at import."""

import inspect
import re
from typing import Any

import griffe

from mscombo.plugins import module


class Decorators(griffe.Extension):
    """The source shows only assignments, so their signatures and docstrings are inspected."""

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        if pkg.name != "mscombo":
            return
        source = pkg["plugins.module"]
        for name in list(source.attributes):
            if inspect.isfunction(made := getattr(module, name, None)):
                parameters = map(_parameter, inspect.signature(made).parameters.values())
                function = griffe.Function(
                    name, parameters=griffe.Parameters(*parameters), returns="Callable"
                )
                function.docstring = griffe.Docstring(made.__doc__, parent=function)
                source.set_member(name, function)


def _parameter(each: inspect.Parameter) -> griffe.Parameter:
    default = getattr(each.default, "__name__", repr(each.default))
    return griffe.Parameter(
        each.name,
        annotation=re.sub(r"(\w+\.)+", "", inspect.formatannotation(each.annotation)),
        kind=griffe.ParameterKind[each.kind.name.lower()],
        default=None if each.default is each.empty else default,
    )
