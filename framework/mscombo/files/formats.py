"""mscombo's own file formats, declared like any plugin's."""

from mscombo.plugins.format import Format
from mscombo.plugins.hooks import hookimpl


@hookimpl
def mscombo_modules() -> list[Format]:
    return []
