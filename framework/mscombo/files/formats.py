"""mscombo's own file formats, declared like any plugin's. Their code is imported on first use."""

import pkgutil
from collections.abc import Callable
from typing import Any

from mscombo.plugins.format import Format
from mscombo.plugins.hooks import hookimpl


def _later(name: str, n_arguments: int = 2, **options: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        return pkgutil.resolve_name(f"mscombo.files.{name}")(*arguments[:n_arguments], **options)

    return call


PARQUET = Format(
    name="parquet",
    summary="A feature list or matrix as Parquet: lossless, small and fast",
    holds=("list", "matrix"),
    extensions=(".parquet",),
    recognise=lambda source: source.head.startswith(b"PAR1"),
    read=_later("parquet:read_parquet", 1),
    write=_later("parquet:write_parquet"),
)


@hookimpl
def mscombo_modules() -> list[Format]:
    return [PARQUET]
