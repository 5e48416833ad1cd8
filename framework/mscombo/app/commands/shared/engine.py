"""The options of the engine, which every command that runs tasks in workers takes."""

import functools
from pathlib import Path
from typing import Annotated

from typer import Option

import mscombo
from mscombo.app.cli.gathering import Gathered

_option = functools.partial(Option, rich_help_panel="How the work is done")

CacheFolder = Annotated[
    Path | None,
    _option(
        "--cache",
        metavar="DIR",
        help="Where results are kept for reruns. Default: `$MSCOMBO_CACHE` or your cache folder.",
    ),
]


def _engine(
    jobs: Annotated[
        int | None,
        _option("--jobs", "-j", metavar="N", help="Worker processes. Default: one a core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        _option(
            "--scheduler",
            metavar="ADDRESS",
            help="A Dask scheduler whose workers see the files and the cache.",
        ),
    ] = None,
    cache: CacheFolder = None,
    timeout: Annotated[
        float,
        _option("--timeout", metavar="SECONDS", help="The time after which a task counts as hung."),
    ] = 3600.0,
    memory: Annotated[
        float | None, _option("--memory", metavar="GB", help="The memory that one task may use.")
    ] = None,
) -> "mscombo.Engine":
    return mscombo.Engine(
        jobs=jobs, cache=cache, timeout=timeout, memory=memory, scheduler=scheduler, progress=True
    )


EngineOptions = Annotated["mscombo.Engine", Gathered(_engine)]
