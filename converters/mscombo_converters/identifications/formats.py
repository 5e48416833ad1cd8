"""The formats that hold identifications. Their readers are imported on first use."""

import pkgutil
from collections.abc import Callable
from typing import Any

import mscombo


def _reader(name: str) -> Callable[[mscombo.Source, mscombo.Content | None], Any]:
    return lambda source, _: pkgutil.resolve_name(f"{__package__}.{name}")(source)


def _is_table(source: mscombo.Source) -> bool:
    names = ("sequence", "modified sequence", "modified peptide", "peptidoform", "name")
    return source.table is not None and any(map(source.table.has, names))


TABLE = mscombo.Format(
    name="identification-table",
    summary="A plain table of identifications: sequence, charge, m/z and time",
    holds=("identifications",),
    recognise=_is_table,
    read=_reader("_table:read_table"),
    generic=True,
)
