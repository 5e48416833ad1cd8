"""The tools: their outputs, and the few fields that do not follow from a command's options.

Their help is in templates/help.md, and their tests are in examples.py.
"""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.fields import Field, Fixed, Repeat, Section
from mscombo.app.galaxy.forms import Special
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.module_fields import (
    IfAny,
    ModuleOrDefault,
    OneModule,
    ParametersOf,
    Pipelines,
    SeveralModules,
    Steps,
    WorkflowChoice,
    WorkflowFiles,
)
from mscombo.app.galaxy.outputs import NO_WORKFLOW, PRINTED, File, Files, Formatted, Runs, reported
from mscombo.app.galaxy.tool import Tool

_SEARCHED = {"types": (*datatypes.RAW, *datatypes.LISTS), "searches": True}
_STUDY = {"runs": "needed", **_SEARCHED}
_STEP_PARAMETERS = Repeat("steps", "Parameters of a step", ParametersOf("step"))
_MODULE_PARAMETERS: list[Field] = [
    Repeat("detectors", "Parameters of a detector", ParametersOf("detector")),
    Repeat("aligners", "Parameters of an aligner", ParametersOf("aligner")),
    IfAny("pipeline", Repeat("pipelines", "Parameters of a pipeline", ParametersOf("pipeline"))),
    _STEP_PARAMETERS,
]
_STATISTIC = OneModule("statistic", "--statistic")
_MATRIX = Formatted("result", "matrix", ["matrix"])

_RANKED = [
    *reported("report.html", "ranking.tsv", "ranking"),
    File("best", "best workflow", "toml", "best.toml", otherwise=f"# {NO_WORKFLOW}\n"),
]
_GRID: Special = {
    "DESIGN": _STUDY,
    "--detectors": SeveralModules("detector"),
    "--aligners": SeveralModules("aligner"),
    "--set": Section("changes", "Parameters of the modules", _MODULE_PARAMETERS),
}

_TOOLS = [
    Tool(
        "recommend",
        "finds the best workflow for your runs, and can run it",
        [
            *_RANKED,
            File("matrix", "matrix", "parquet", "matrix.parquet", needs="run", otherwise=""),
            File(
                "checks",
                "quality control",
                "html",
                "qc/qc.html",
                needs="run",
                otherwise=f"<p>{NO_WORKFLOW}</p>\n",
            ),
        ],
        {**_GRID, "DESIGN": {**_STUDY, "one_group": True}, "--pipelines": Pipelines(unasked=True)},
        ["detector", "aligner", "pipeline", "step"],
    ),
    Tool(
        "benchmark",
        "ranks every detector × aligner on a spike-in study or on replicates",
        [*_RANKED, Files("results", "matrices", "parquet", ["matrices/*.parquet"])],
        # A workflow that was stored before there were pipelines must not gain any.
        {**_GRID, "--pipelines": Pipelines(unasked=False)},
        ["detector", "aligner", "pipeline", "step"],
    ),
    Tool(
        "run",
        "turns the runs of a study into one matrix, with one workflow",
        [_MATRIX],
        {"DESIGN": _STUDY, "--workflow": WorkflowChoice()},
        ["detector", "aligner", "pipeline", "step"],
    ),
    Tool(
        "spike",
        "makes a spike-in study from your own replicate runs",
        [
            Runs("spiked_runs", "spiked runs", "mzml", []),
            File("spiked_design", "design", "tabular", "design.tsv"),
            File("spikes", "spike list", "tabular", "spikes.tsv"),
        ],
        {"DESIGN": {"runs": "needed"}},
    ),
    Tool(
        "tune",
        "searches for better parameters of a workflow",
        [
            File("tuned", "tuned workflow", "toml", "tuned.toml"),
            File("scores", "scores", "json", PRINTED),
        ],
        {
            "DESIGN": _STUDY,
            "--workflow": WorkflowChoice(),
            "--output": Fixed(f"--output={RESULTS}/tuned.toml"),
        },
        ["detector", "aligner", "pipeline", "step"],
    ),
    Tool(
        "detect",
        "finds the features in an LC-MS run",
        [Formatted("features", "feature list", ["list"])],
        {
            "DETECTOR": OneModule("detector"),
            "RAW": {"names_runs": True, "help": "Choose a collection to do every run."},
            "--ids": {"multiple": False, "help": "The search result of this run."},
            "--name": None,
        },
        ["detector"],
    ),
    Tool(
        "align",
        "matches the features of several runs into one matrix",
        [_MATRIX],
        {
            "ALIGNER": OneModule("aligner"),
            "LIST": {"collection": True, "names_runs": True},
            "--ids": {"collection": True},
            "--name": None,
        },
        ["aligner"],
    ),
    Tool(
        "process",
        "requantifies, normalises, imputes or rolls up a matrix",
        [_MATRIX],
        {"--steps": Steps(least=1), "--design": {"runs": "optional"}},
        ["step"],
    ),
    Tool(
        "score",
        "measures how well a matrix finds the spiked ions",
        [
            File("table", "scores", "tabular", "scores.tsv"),
            File("details", "details", "json", PRINTED),
        ],
        {"--output": Fixed(f"--output={RESULTS}/scores.tsv")},
    ),
    Tool(
        "evaluate",
        "ranks protein tables and imputation methods on a spike-in study or on replicates",
        reported("report.html", "evaluation.tsv", "ranking"),
        {
            "TABLE": {"help": "From mscombo or other programs."},
            "--design": {"runs": "optional", **_SEARCHED},
            "--workflow": WorkflowFiles(
                "workflows",
                "Workflow files",
                datatypes.WORKFLOWS,
                help="Each makes one more table from the runs.",
                optional=True,
                multiple=True,
            ),
            "--statistic": _STATISTIC,
            "--set": Section("changes", "Parameters of the steps", [_STEP_PARAMETERS]),
        },
        ["step", "statistic"],
    ),
    Tool(
        "test",
        "finds the rows that differ between groups",
        reported("report.html", "differential_expression.tsv", "differences", others=False),
        {"--steps": Steps(), "--statistic": ModuleOrDefault("statistic", "--statistic")},
        ["statistic", "step"],
    ),
    Tool(
        "profile",
        "clusters abundance profiles and finds those that follow a target",
        reported("profiles.html", "rows.tsv", "profiles"),
        {"--steps": Steps()},
        ["step"],
    ),
    Tool(
        "qc",
        "checks an alignment and names the runs that stand apart",
        reported("qc.html", "summary.tsv", "summary"),
        {"--steps": Steps()},
        ["step"],
    ),
    Tool(
        "convert",
        "writes a feature list, matrix or raw file in another format",
        [Formatted("result", "converted", ["run", "list", "matrix"], flag=None)],
        {"OUT": None},
    ),
    Tool(
        "filter",
        "keeps the features or rows that meet conditions",
        [Formatted("result", "filtered", ["list", "matrix"])],
    ),
    Tool(
        "merge",
        "combines the matrices that several workflows made of one study",
        [_MATRIX, File("figure", "overlap", "svg", "overlap.svg")],
        {"--figure": Fixed(f"--figure={RESULTS}/overlap.svg")},
    ),
    Tool(
        "eic",
        "draws the chromatograms of chosen features in every run",
        reported("eic.html", "chromatograms.tsv", "chromatograms", others=False),
        {"--design": {"runs": "needed"}},
    ),
]
TOOLS = {tool.command: tool for tool in _TOOLS}
