"""Helpers for declaring formats, which must import nothing heavy."""

import pkgutil
from collections.abc import Callable
from typing import Any

import mscombo


def later(name: str, n_arguments: int | None = None, **options: str) -> Callable[..., Any]:
    """The function `kind.file:function`, imported when called, on its first arguments or all."""

    def call(*arguments: Any, **more: Any) -> Any:
        function = pkgutil.resolve_name(f"mscombo_converters.{name}")
        return function(*arguments[:n_arguments], **options, **more)

    return call


def table_of(source: mscombo.Source) -> "mscombo.Table":
    if source.table is None:
        raise source.error("holds no table; save it as TSV, CSV or xlsx")
    return source.table
