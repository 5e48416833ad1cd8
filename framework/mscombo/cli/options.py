"""The arguments that several commands take, so that they are spelled alike."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mscombo.errors import InputError

if TYPE_CHECKING:
    from mscombo.engine.engine import Engine
    from mscombo.plugins.module import Module

_DESIGN = "A table of the runs: `file` or `run`, and `group`."
_SPIKES = "A table of what was spiked: `mz` and `rt`, or `protein`."
_ENGINE = "How the work is done"


def _use_rules(paths: list[Path] | None) -> list[Path] | None:
    for path in paths or ():
        from mscombo.rules.using import use_rules

        use_rules(path)
    return paths


Rules = Annotated[
    list[Path] | None,
    Option(
        "--rules",
        metavar="FILE",
        callback=_use_rules,
        help="Conversion rules for another tool's tables; may be repeated. See `mscombo rules`.",
    ),
]
DesignArgument = Annotated[Path, Argument(metavar="DESIGN", help=_DESIGN)]
Design = Annotated[Path, Option("--design", metavar="FILE", help=_DESIGN)]
OptionalDesign = Annotated[Path | None, Option("--design", metavar="FILE", help=_DESIGN)]
Spikes = Annotated[Path, Option("--spikes", metavar="FILE", help=_SPIKES)]
OptionalSpikes = Annotated[Path | None, Option("--spikes", metavar="FILE", help=_SPIKES)]
MatrixArgument = Annotated[
    Path, Argument(metavar="MATRIX", help="A feature, peptide or protein matrix, in any format.")
]
Workflow = Annotated[
    str,
    Option(
        "--workflow",
        metavar="NAME|FILE",
        help="A name like `native+native+requantify`, or a file such as a benchmark's best.toml.",
    ),
]
OutputFile = Annotated[
    Path,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="The file to write: `.xml`, `.parquet`, `.tsv`, `.long.tsv` or another format.",
    ),
]
OutputFolder = Annotated[
    Path, Option("--output", "-o", metavar="DIR", help="The folder for the results.")
]
To = Annotated[
    str | None,
    Option("--to", metavar="FORMAT", help="The output format, where the extension does not say."),
]
From = Annotated[
    str | None,
    Option("--from", metavar="FORMAT", help="The input format, instead of recognising it."),
]
MzTolerance = Annotated[
    float | None,
    Option("--mz-tolerance", metavar="DA", help="On each side of an m/z. Default: from the data."),
]
Statistic = Annotated[
    str,
    Option("--statistic", metavar="NAME", help="`rots`, `moderated-t`, `welch` or a plugin's."),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Seed = Annotated[int, Option("--seed", min=0, help="The seed of the random numbers.")]
P = Annotated[
    float | None,
    Option("--p", help="Other rows above a spike that halve its credit, at x = 1. Default: 5."),
]
X = Annotated[
    float | None, Option("--x", help="How steeply other rows lower the credit. Default: 1.")
]
Set = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Set a parameter; may be repeated. `mscombo modules NAME` lists them.",
    ),
]
SetByModule = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="MODULE.KEY=VALUE",
        help="Set a module's parameter; may be repeated. `mscombo modules NAME` lists them.",
    ),
]
Programs = Annotated[
    list[Path] | None,
    Option(
        "--program",
        metavar="FILE.toml",
        help="Load the external detector or aligner that this file declares; may be repeated.",
    ),
]
Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", help="Worker processes. Default: one a core.", rich_help_panel=_ENGINE),
]
Scheduler = Annotated[
    str | None,
    Option(
        "--scheduler",
        metavar="ADDRESS",
        help="A Dask scheduler whose workers see the files and the cache.",
        rich_help_panel=_ENGINE,
    ),
]
CacheFolder = Annotated[
    Path | None,
    Option(
        "--cache",
        metavar="DIR",
        help="Where results are kept for reruns. Default: `$MSCOMBO_CACHE` or your cache folder.",
        rich_help_panel=_ENGINE,
    ),
]
Timeout = Annotated[
    float,
    Option(
        "--timeout",
        metavar="SECONDS",
        help="The time after which one task counts as hung.",
        rich_help_panel=_ENGINE,
    ),
]
Memory = Annotated[
    float | None,
    Option(
        "--memory", metavar="GB", help="The memory that one task may use.", rich_help_panel=_ENGINE
    ),
]
TIMEOUT = 3600.0


def engine_from(
    jobs: int | None,
    cache: Path | None,
    timeout: float = TIMEOUT,
    memory: float | None = None,
    scheduler: str | None = None,
) -> "Engine":
    from mscombo.engine.engine import Engine

    return Engine(
        jobs=jobs, cache=cache, timeout=timeout, memory=memory, scheduler=scheduler, progress=True
    )


def load_programs(paths: list[Path] | None) -> "list[Module]":
    from mscombo.external.program import load_program

    loaded: dict[str, Module] = {}
    for path in dict.fromkeys(paths or ()):
        program = load_program(path)
        if loaded.setdefault(str(program), program) is not program:
            raise InputError(f"{path}: another --program declares the {program} too")
    return list(loaded.values())


def assignments(texts: list[str] | None, option: str = "--set") -> dict[str, str]:
    """`a=1` and `b=2` as a dictionary."""
    values = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"{option} {text}: write a name, `=` and a value")
        values[key.strip()] = value.strip()
    return values


def named_files(texts: list[str] | None) -> dict[str, Path]:
    """Files given as `NAME=FILE`, or as `FILE` and then named after it, or else by their path."""
    from mscombo.model.study import run_name

    split = [("", "", text) if Path(text).exists() else text.partition("=") for text in texts or ()]
    pairs = [
        (name, Path(file)) if equals or file else ("", Path(name)) for name, equals, file in split
    ]
    stems = [run_name(path) for _, path in pairs]
    files: dict[str, Path] = {}
    for (name, path), stem in zip(pairs, stems, strict=True):
        name = name.strip() or (stem if stems.count(stem) == 1 else str(path))
        if name in files:
            raise InputError(f"{path}: the name {name!r} is given twice; write NAME=FILE")
        files[name] = path
    return files


def given(**values: float | None) -> dict[str, float]:
    """The options that the user has set; the API's defaults hold for the rest."""
    return {name: value for name, value in values.items() if value is not None}
