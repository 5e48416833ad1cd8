"""Other programs' files: raw data, identifications and results."""

import mscombo

_KINDS = (
    "identifications",
    "raw",
)


@mscombo.hookimpl
def mscombo_modules() -> list[mscombo.Module | mscombo.Format]:
    return mscombo.declared_in(*(f"{__name__}.{kind}" for kind in _KINDS))
