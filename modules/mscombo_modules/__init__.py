"""The built-in detectors, aligners, pipelines, steps and statistics: one file or package each."""

import mscombo

_KINDS = ("detection", "alignment", "pipelines", "steps", "statistics")


@mscombo.hookimpl
def mscombo_modules() -> list[mscombo.Module | mscombo.Format]:
    return mscombo.declared_in(*(f"{__name__}.{kind}" for kind in _KINDS))
