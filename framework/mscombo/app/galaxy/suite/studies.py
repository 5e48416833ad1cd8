"""The tools that find the best workflow and run it."""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Fixed, Option, Repeat, Section
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.module_fields import (
    Matching,
    ParametersOf,
    SeveralModules,
    WorkflowChoice,
)
from mscombo.app.galaxy.outputs import PRINTED, File, Files, Runs
from mscombo.app.galaxy.suite.shared import (
    CHAINS,
    ENGINE,
    FOLDER,
    MATRIX_OUT,
    SCORING,
    SEED,
    SPIKES,
    STEP_PARAMETERS,
    STUDY,
    reported,
)
from mscombo.app.galaxy.tool import Tool

TOOLS = [
    Tool(
        "benchmark",
        "ranks every detector × aligner on a spike-in study",
        [
            STUDY,
            SPIKES,
            SeveralModules("detector"),
            SeveralModules("aligner"),
            Option(
                "--steps",
                "Chains of steps to try after each alignment",
                f"{CHAINS} If empty, none,requantify.",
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
                    STEP_PARAMETERS,
                ],
            ),
            Matching(),
            SCORING,
            ENGINE,
            FOLDER,
        ],
        [
            *reported("report.html", "ranking.tsv", "ranking"),
            File("best", "best workflow", "toml", "best.toml"),
            Files("results", "matrices", "parquet", ["matrices/*.parquet"]),
        ],
        ["detector", "aligner", "step"],
    ),
    Tool(
        "run",
        "turns the runs of a study into one matrix, with one workflow",
        [STUDY, WorkflowChoice(), Matching(), ENGINE, MATRIX_OUT],
        [MATRIX_OUT],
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
                "If empty, 100 to 200, as the runs allow.",
                "integer",
                minimum=1,
            ),
            SEED,
            FOLDER,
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
            STUDY,
            SPIKES,
            WorkflowChoice(),
            Option(
                "--parameters",
                "Parameters to search",
                "Such as warp2d.rt_tolerance,warp2d.segments. If empty, all that declare a range.",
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
            SEED,
            Matching(),
            SCORING,
            ENGINE,
            Fixed("--json"),
            Fixed(f"--output={RESULTS}/tuned.toml"),
        ],
        [
            File("tuned", "tuned workflow", "toml", "tuned.toml"),
            File("scores", "scores", "json", PRINTED),
        ],
        ["detector", "aligner", "step"],
    ),
]
