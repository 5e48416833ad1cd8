"""The arguments that several commands take, so that they are spelled alike."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mscombo.core.errors import InputError

if TYPE_CHECKING:
    from mscombo.plugins.module import Module

_DESIGN = "A table of the runs: `file` or `run`, and `group`."
_SPIKES = "A table of what was spiked: `mz` and `rt`, or `protein`."


def _use_rules(paths: list[Path] | None) -> list[Path] | None:
    for path in paths or ():
        from mscombo.plugins.user_rules import use_rules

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
    Option(
        "--from",
        metavar="FORMAT",
        help="The input format, instead of recognising it. See `mscombo modules --kind format`.",
    ),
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
Seed = Annotated[int, Option("--seed", metavar="N", min=0, help="The seed of the random numbers.")]
P = Annotated[
    float | None,
    Option(
        "--p",
        metavar="P",
        help="In the score: how many other rows above a spike halve its credit. Default: 5.",
    ),
]
X = Annotated[
    float | None,
    Option(
        "--x",
        metavar="X",
        help="In the score: how steeply other rows lower the credit. Default: 1.",
    ),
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


def load_programs(paths: list[Path] | None) -> "list[Module]":
    from mscombo.plugins.external.program import load_program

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
    from mscombo.core.model.study import run_name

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


def benchmark_advice(folder: Path) -> str:
    """The command line for the study that has just been written to a folder."""
    design, spikes = (shlex.quote(str(folder / name)) for name in ("design.tsv", "spikes.tsv"))
    return f"Next: mscombo benchmark {design} --spikes {spikes} -o results"


def given(**values: float | None) -> dict[str, float]:
    """The options that the user has set; the API's defaults hold for the rest."""
    return {name: value for name, value in values.items() if value is not None}
