"""The arguments that several commands take, so that they are spelled alike."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.core.errors import InputError
from mscombo.core.wording import command_line

if TYPE_CHECKING:
    from mscombo.core.model.study import Study
    from mscombo.plugins.module import Module

CHAINS = "Separate chains by commas, join the steps of one by +, and write `none` for no step."
_DESIGN = (
    "Design table. It has a line for each run, with the columns `file` (or `run`) and `group`."
)
_SPIKES = (
    "Spike list. It says what was spiked, in the columns `mz` and `rt` (in seconds), or "
    "else in a column `sequence`, `formula` or `protein`."
)


def _use_rules(paths: list[Path] | None) -> list[Path] | None:
    for path in paths or ():
        from mscombo.plugins.user_rules import use_rules

        use_rules(path)
    return paths


Rules = Annotated[
    list[Path] | None,
    Option(
        "FILE",
        "Conversion rules for another tool's tables. See `mscombo rules`.",
        callback=_use_rules,
        command_line_only="A server offers only the formats that are installed on it.",
    ),
]
DesignArgument = Annotated[Path, Argument("DESIGN", _DESIGN, holds="table")]
Design = Annotated[Path, Option("FILE", _DESIGN, holds="table")]
OptionalDesign = Annotated[Path | None, Option("FILE", _DESIGN, holds="table")]
GroupBy = Annotated[
    list[str] | None,
    Option(
        "COLUMN",
        "The column of the design table that gives the groups. Default: the column `group`, "
        "or the factor values of an SDRF file.",
    ),
]
Spikes = Annotated[Path, Option("FILE", _SPIKES, holds="table")]
OptionalSpikes = Annotated[Path | None, Option("FILE", _SPIKES, holds="table")]
MatrixArgument = Annotated[
    Path,
    Argument("MATRIX", "Matrix. Its rows may be features, peptides or proteins.", holds="matrix"),
]
Workflow = Annotated[
    str,
    Option(
        "NAME|FILE",
        "The workflow to use. Give a name such as `native+native+requantify`, a pipeline's "
        "name, or a benchmark's best.toml.",
    ),
]
OutputFile = Annotated[
    Path,
    Option(
        "FILE",
        "The file to write. Its extension chooses the format, such as `.tsv`, `.long.tsv`, "
        "`.parquet` or `.xml`.",
        "--output -o",
    ),
]
OutputFolder = Annotated[Path, Option("DIR", "The folder for the results.", "--output -o")]
To = Annotated[str | None, Option("FORMAT", "The output format. Default: chosen by the extension.")]
From = Annotated[
    str | None,
    Option(
        "FORMAT",
        "The input format. See `mscombo modules --kind format`. Default: recognised from the "
        "content.",
        "--from",
    ),
]
TimeUnit = Annotated[
    Literal["ms", "s", "min", "h"] | None,
    Option(
        "UNIT",
        "Unit of the input's retention times. Give it if a file states none, or a wrong one.",
    ),
]
RunColumns = Annotated[
    str | None,
    Option(
        "A,B",
        "Columns that are runs. They hold the intensities in a plain table; `*` stands for "
        "any text. Default: the runs of the design table, or else the evident columns.",
    ),
]
MzTolerance = Annotated[
    float | None,
    Option("DA", "m/z tolerance. It applies on each side. Default: measured in the data.", ge=0),
]
Statistic = Annotated[
    str,
    Option(
        "NAME", "The statistical test. Choose `rots`, `moderated-t`, `welch` or one from a plugin."
    ),
]
Json = Annotated[bool, Option(None, "Print the result as JSON.")]
Seed = Annotated[int, Option("N", "Random seed. The same seed gives the same result.", ge=0)]
P = Annotated[
    float | None,
    Option(
        "P",
        "Half-credit rank (p). In the spike-in score, a spike earns half its credit when this "
        "many other rows rank above it.",
        gt=0,
        api_default=5.0,
        panel="Scoring",
    ),
]
X = Annotated[
    float | None,
    Option(
        "X",
        "Steepness (x). The higher it is, the faster a spike loses credit to the rows above it.",
        gt=0,
        api_default=1.0,
        panel="Scoring",
    ),
]
Set = Annotated[
    list[str] | None,
    Option("KEY=VALUE", "Set a parameter. `mscombo modules NAME` lists them.", "--set"),
]
SetByModule = Annotated[
    list[str] | None,
    Option(
        "MODULE.KEY=VALUE", "Set a module's parameter. `mscombo modules NAME` lists them.", "--set"
    ),
]
Programs = Annotated[
    list[Path] | None,
    Option(
        "FILE.toml",
        "Load the external detector, aligner or pipeline that this file declares.",
        "--program",
        command_line_only="It would let a user run any program on the server.",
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


def optional_study(design: Path | None, group_by: list[str] | None) -> "Study | None":
    from mscombo.plugins.study_files import read_study

    if group_by and not design:
        raise InputError("--group-by names a column of the design; give one with --design")
    return read_study(design, group_by=group_by) if design else None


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
    design, spikes = (command_line(folder / name) for name in ("design.tsv", "spikes.tsv"))
    return f"Next: mscombo benchmark {design} --spikes {spikes} -o results"


def running_advice(folder: Path, design: Path | str = "DESIGN") -> str:
    """The command line that runs the winner of the benchmark in a folder."""
    words = ["mscombo", "run", str(design), "--workflow", str(folder / "best.toml")]
    return f"Run the winner: {command_line(*words)} -o matrix.tsv"


def given(**values: float | None) -> dict[str, float]:
    """The options that the user has set; the API's defaults hold for the rest."""
    return {name: value for name, value in values.items() if value is not None}
