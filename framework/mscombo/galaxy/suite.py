"""The tools. Their help is in templates/help.md, and their tests are in examples.py."""

from mscombo.galaxy import datatypes
from mscombo.galaxy.design import Design
from mscombo.galaxy.fields import Data, Fixed, Option, Repeat, Section
from mscombo.galaxy.job import RESULTS
from mscombo.galaxy.module_fields import (
    Matching,
    OneModule,
    ParametersOf,
    SeveralModules,
    Steps,
    WorkflowChoice,
    WorkflowFiles,
)
from mscombo.galaxy.outputs import PRINTED, File, Files, Formatted, Output, Runs
from mscombo.galaxy.tool import REPORT, Tool

_FROM_DATA = "If empty, it is chosen from the data."
_CHAINS = "Commas part the chains, + joins the steps of one, and 'none' is no step."
_RAW_OR_LISTS = (*datatypes.RAW, *datatypes.LISTS)
_SPIKE_COLUMNS = "What was spiked: the columns 'mz' and 'rt' (seconds), or 'protein'."

_MATRIX = Data("matrix", "Matrix", datatypes.MATRICES, help="Of features, peptides or proteins.")
_SPIKES = Data("spikes", "Spike list", datatypes.TABLES, "--spikes", _SPIKE_COLUMNS)
_ANY_SPIKES = Data(
    "spikes", "Spike list", datatypes.TABLES, "--spikes", _SPIKE_COLUMNS, optional=True
)
_STUDY = Design(None, "needed", _RAW_OR_LISTS, searches=True)
_SEED = Option(
    "--seed", "Random seed", "The same seed gives the same result.", "integer", default=0, minimum=0
)
_MZ_TOLERANCE = Option("--mz-tolerance", "m/z tolerance", _FROM_DATA, unit="Da", minimum=0)
_SCORING = Section(
    "scoring",
    "Scoring",
    [
        Option(
            "--p",
            "Half-credit rank (p)",
            "So many other rows above a spike halve its credit. If empty, 5.",
            minimum=0,
        ),
        Option(
            "--x",
            "Steepness (x)",
            "How steeply other rows lower the credit. If empty, 1.",
            minimum=0,
        ),
    ],
    macro="scoring",
)
_ENGINE = Section(
    "limits",
    "Limits",
    [
        Option(
            "--timeout",
            "Time for one task",
            "A detection or alignment that takes longer counts as hung. If empty, an hour.",
            unit="s",
            minimum=1,
        ),
        Fixed("--jobs={slots}"),
    ],
    macro="limits",
)
_STEP_PARAMETERS = Repeat("steps", "Parameters of a step", ParametersOf("step"))
_FOLDER = Fixed(f"--output={RESULTS}")

_LIST_OUT = Formatted("features", "feature list", ["list"])
_MATRIX_OUT = Formatted("result", "matrix", ["matrix"])
_FILTERED = Formatted("result", "filtered", ["list", "matrix"])
_CONVERTED = Formatted("result", "converted", ["run", "list", "matrix"], flag=None)


def _reported(page: str, table: str, label: str, *, others: bool = True) -> list[Output]:
    """A page, its main table, and its figures and other tables for servers that show no HTML."""
    rest = Files("tables", "further tables", "tabular", ["*.tsv", "diagnosis/*.tsv"], but=[table])
    return [
        File("table", label, "tabular", table),
        File(REPORT, "report", "html", page),
        Files("figures", "figures", "svg", ["figures/*.svg"]),
        *[rest] * others,
    ]


_TOOLS = [
    Tool(
        "detect",
        "finds the features in an LC-MS run",
        [
            OneModule("detector"),
            Data(
                "raw",
                "Raw file",
                datatypes.RAW,
                help="Choose a collection to do every run.",
                names_runs=True,
            ),
            Data(
                "ids",
                "Identifications",
                datatypes.SEARCHES,
                "--ids",
                "The search result of this run.",
                optional=True,
            ),
            Matching(in_workflow=False),
            _LIST_OUT,
        ],
        [_LIST_OUT],
        ["detector"],
    ),
    Tool(
        "align",
        "matches the features of several runs into one matrix",
        [
            OneModule("aligner"),
            Data(
                "lists",
                "Feature lists",
                datatypes.FEATURES,
                help="A collection with one list for each run.",
                collection=True,
                names_runs=True,
            ),
            Data(
                "ids",
                "Identifications",
                datatypes.SEARCHES,
                "--ids",
                "Search results, named after their runs.",
                optional=True,
                collection=True,
            ),
            Matching(in_workflow=False),
            _MATRIX_OUT,
        ],
        [_MATRIX_OUT],
        ["aligner"],
    ),
    Tool(
        "process",
        "requantifies, normalises, imputes or rolls up a matrix",
        [_MATRIX, Steps(least=1), Design(runs="optional", optional=True), _MATRIX_OUT],
        [_MATRIX_OUT],
        ["step"],
    ),
    Tool(
        "score",
        "measures how well a matrix finds the spiked ions",
        [
            _MATRIX,
            Design(),
            _SPIKES,
            _SCORING,
            Fixed("--json"),
            Fixed(f"--output={RESULTS}/scores.tsv"),
        ],
        [
            File("table", "scores", "tabular", "scores.tsv"),
            File("details", "details", "json", PRINTED),
        ],
    ),
    Tool(
        "benchmark",
        "ranks every detector × aligner on a spike-in study",
        [
            _STUDY,
            _SPIKES,
            SeveralModules("detector"),
            SeveralModules("aligner"),
            Option(
                "--steps",
                "Chains of steps to try after each alignment",
                f"{_CHAINS} If empty, none,requantify.",
                "string",
            ),
            Data(
                "matrices",
                "Other programs' matrices",
                datatypes.MATRICES,
                "--matrix",
                "Finished tables of the same runs, to rank with the rest.",
                optional=True,
                multiple=True,
            ),
            Option(
                "--unions",
                "Also score the unions of three leading matrices",
                "",
                "boolean",
                default=False,
            ),
            Section(
                "changes",
                "Parameters of the modules",
                [
                    Repeat("detectors", "Parameters of a detector", ParametersOf("detector")),
                    Repeat("aligners", "Parameters of an aligner", ParametersOf("aligner")),
                    _STEP_PARAMETERS,
                ],
            ),
            Matching(),
            _SCORING,
            _ENGINE,
            _FOLDER,
        ],
        [
            *_reported("report.html", "ranking.tsv", "ranking"),
            File("best", "best workflow", "toml", "best.toml"),
            Files("results", "matrices", "parquet", ["matrices/*.parquet"]),
        ],
        ["detector", "aligner", "step"],
    ),
    Tool(
        "run",
        "turns the runs of a study into one matrix, with one workflow",
        [_STUDY, WorkflowChoice(), Matching(), _ENGINE, _MATRIX_OUT],
        [_MATRIX_OUT],
        ["detector", "aligner", "step"],
    ),
    Tool(
        "spike",
        "makes a spike-in study from your own replicate runs",
        [
            Design(None, "needed"),
            Option(
                "--levels",
                "Relative amount in each new group",
                "Such as 1,3. 0 is a blank. If empty, 1,3, or 1,1.5,4 with nine runs or more.",
                "string",
            ),
            Option(
                "--ions",
                "Ions to add",
                "If empty, up to 200, as the runs allow.",
                "integer",
                minimum=1,
            ),
            _SEED,
            _FOLDER,
        ],
        [
            Runs("spiked_runs", "spiked runs", "mzml", []),
            File("spiked_design", "design", "tabular", "design.tsv"),
            File("spikes", "spike list", "tabular", "spikes.tsv"),
        ],
    ),
    Tool(
        "tune",
        "searches for better parameters of a workflow",
        [
            _STUDY,
            _SPIKES,
            WorkflowChoice(),
            Option(
                "--parameters",
                "Parameters to search",
                "Such as warp2d.slack,warp2d.segments. If empty, all that declare a range.",
                "string",
            ),
            Option(
                "--budget",
                "Time to search",
                "No trial starts after this time.",
                unit="s",
                default=600,
                minimum=1,
            ),
            Option(
                "--trials",
                "Most trials",
                "If empty, only time ends the search.",
                "integer",
                minimum=1,
            ),
            Option(
                "--held-out",
                "Share of the spikes held out",
                "The search never sees them, so they judge its result.",
                default=0.5,
                minimum=0,
                maximum=1,
            ),
            _SEED,
            Matching(),
            _SCORING,
            _ENGINE,
            Fixed("--json"),
            Fixed(f"--output={RESULTS}/tuned.toml"),
        ],
        [
            File("tuned", "tuned workflow", "toml", "tuned.toml"),
            File("scores", "scores", "json", PRINTED),
        ],
        ["detector", "aligner", "step"],
    ),
    Tool(
        "evaluate",
        "ranks protein tables and imputation methods on a spike-in study",
        [
            Data(
                "matrices",
                "Protein or peptide tables",
                datatypes.MATRICES,
                help="From mscombo or other programs.",
                optional=True,
                multiple=True,
            ),
            Design(runs="optional", types=_RAW_OR_LISTS, searches=True),
            _ANY_SPIKES,
            WorkflowFiles(
                "workflows",
                "Workflow files",
                ("toml", "txt"),
                help="Each makes one more table from the runs.",
                optional=True,
                multiple=True,
            ),
            Option(
                "--steps",
                "Chains of steps to try",
                f"{_CHAINS} If empty, vsn alone and with each imputation method.",
                "string",
            ),
            OneModule("statistic", "--statistic"),
            Section("changes", "Parameters of the steps", [_STEP_PARAMETERS]),
            Matching(),
            _ENGINE,
            _FOLDER,
        ],
        _reported("report.html", "evaluation.tsv", "ranking"),
        ["step", "statistic"],
    ),
    Tool(
        "test",
        "finds the rows that differ between groups",
        [
            _MATRIX,
            Design(),
            Steps(),
            OneModule("statistic", "--statistic"),
            Option(
                "--groups",
                "Groups to compare",
                "A,B compares B against A. If empty, every pair.",
                "string",
            ),
            _FOLDER,
        ],
        _reported("report.html", "differential_expression.tsv", "differences", others=False),
        ["statistic", "step"],
    ),
    Tool(
        "profile",
        "clusters abundance profiles and finds those that follow a target",
        [
            _MATRIX,
            Design(),
            Data(
                "targets",
                "Target profiles",
                datatypes.TABLES,
                "--targets",
                "The column 'name', then one for each group. Without it, the design's 'level' is the target.",
                optional=True,
            ),
            Steps(),
            Option("--clusters", "Number of clusters", _FROM_DATA, "integer", minimum=1),
            Option(
                "--min-groups",
                "Groups in which a row needs a value",
                "If empty, two thirds of them.",
                "integer",
                minimum=1,
            ),
            _SEED,
            _FOLDER,
        ],
        _reported("profiles.html", "rows.tsv", "profiles"),
        ["step"],
    ),
    Tool(
        "qc",
        "checks an alignment and names the runs that stand apart",
        [
            _MATRIX,
            Design(optional=True),
            Data(
                "truth",
                "Known matches",
                datatypes.TABLES,
                "--truth",
                "The columns 'run', 'mz', 'rt' and either 'group' or 'sequence' and 'charge'.",
                optional=True,
            ),
            Option(
                "--held-out",
                "Share of identities held out",
                "They are hidden from a second alignment, and judge it. 0 skips this. If empty, 0.25.",
                minimum=0,
                maximum=1,
            ),
            _SEED,
            _FOLDER,
        ],
        _reported("qc.html", "summary.tsv", "summary"),
    ),
    Tool(
        "convert",
        "writes a feature list, matrix or raw file in another format",
        [Data("source", "File", (*datatypes.FEATURES, *datatypes.RAW)), _CONVERTED],
        [_CONVERTED],
    ),
    Tool(
        "filter",
        "keeps the features or rows that meet conditions",
        [
            Data("source", "Feature list or matrix", datatypes.FEATURES),
            Repeat(
                "conditions",
                "Condition",
                Option(
                    "--where",
                    "Condition",
                    "Such as charge >= 2, or protein ~ UPS (contains).",
                    "string",
                ),
            ),
            Option(
                "--min-present",
                "Runs in which a row needs a value",
                "A number, or a share such as 50%.",
                "string",
            ),
            Design(optional=True),
            Option(
                "--groups",
                "Groups in which a row must be present enough",
                "Used with a design.",
                "string",
                default="each",
                choices=["each", "any"],
            ),
            _FILTERED,
        ],
        [_FILTERED],
    ),
    Tool(
        "merge",
        "combines the matrices that several workflows made of one study",
        [
            Data(
                "matrices",
                "Matrices",
                datatypes.MATRICES,
                help="A shared row keeps the values of the first.",
                multiple=True,
            ),
            Option(
                "--intersection",
                "Keep only the rows that all share",
                "Otherwise every row is kept, once.",
                "boolean",
                default=False,
            ),
            _MZ_TOLERANCE,
            Option("--rt-tolerance", "Retention time tolerance", _FROM_DATA, unit="s", minimum=0),
            _MATRIX_OUT,
            Fixed(f"--figure={RESULTS}/overlap.svg"),
        ],
        [_MATRIX_OUT, File("figure", "overlap", "svg", "overlap.svg")],
    ),
    Tool(
        "eic",
        "draws the chromatograms of chosen features in every run",
        [
            Data(
                "features",
                "Features",
                datatypes.FEATURES,
                help="A table of 'mz', 'rt' (seconds) and perhaps 'name'; or a short feature list or matrix.",
            ),
            Design(runs="needed", optional=True),
            _MZ_TOLERANCE,
            Option("--mz-tolerance-ppm", "m/z tolerance", _FROM_DATA, unit="ppm", minimum=0),
            Option("--window", "Time shown on each side", _FROM_DATA, unit="s", minimum=0),
            _FOLDER,
        ],
        _reported("eic.html", "chromatograms.tsv", "chromatograms", others=False),
    ),
]

TOOLS = {tool.command: tool for tool in _TOOLS}
