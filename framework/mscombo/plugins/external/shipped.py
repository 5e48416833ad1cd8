"""The declarations that come with mscombo. No benchmark needs their programs unasked."""

import functools
from collections.abc import Callable
from pathlib import Path

from mscombo.core.declaring import hookimpl
from mscombo.plugins.external.program import read_program
from mscombo.plugins.module import Module


@hookimpl
def mscombo_optional_modules() -> dict[tuple[str, str], Callable[[], Module]]:
    paths = sorted(Path(__file__).with_name("declarations").glob("*/*.toml"))
    return {(path.parent.name, path.stem): functools.partial(read_program, path) for path in paths}
