"""Other programs' files: raw data, identifications and results."""

import mscombo
from mscombo_converters.lists import rule_formats

_KINDS = (
    "identifications",
    "lists",
    "raw",
    "results",
    "standards",
)


@mscombo.hookimpl
def mscombo_modules() -> list[mscombo.Module | mscombo.Format]:
    return [*mscombo.declared_in(*(f"{__name__}.{kind}" for kind in _KINDS)), *rule_formats()]
