"""The tools that analyse a finished matrix."""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Option, Section
from mscombo.app.galaxy.module_fields import (
    Matching,
    OneModule,
    Steps,
    WorkflowFiles,
)
from mscombo.app.galaxy.suite.shared import (
    ANY_SPIKES,
    CHAINS,
    ENGINE,
    FOLDER,
    FROM_DATA,
    MATRIX,
    RAW_OR_LISTS,
    SEED,
    STEP_PARAMETERS,
    reported,
)
from mscombo.app.galaxy.tool import Tool

TOOLS = [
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
            Design(runs="optional", types=RAW_OR_LISTS, searches=True),
            ANY_SPIKES,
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
                f"{CHAINS} If empty, vsn alone and with each imputation method.",
                "string",
            ),
            OneModule("statistic", "--statistic"),
            Section("changes", "Parameters of the steps", [STEP_PARAMETERS]),
            Matching(),
            ENGINE,
            FOLDER,
        ],
        reported("report.html", "evaluation.tsv", "ranking"),
        ["step", "statistic"],
    ),
    Tool(
        "test",
        "finds the rows that differ between groups",
        [
            MATRIX,
            Design(),
            Steps(),
            OneModule("statistic", "--statistic"),
            Option(
                "--groups",
                "Groups to compare",
                "A,B compares B against A. If empty, every pair.",
                "string",
            ),
            FOLDER,
        ],
        reported("report.html", "differential_expression.tsv", "differences", others=False),
        ["statistic", "step"],
    ),
    Tool(
        "profile",
        "clusters abundance profiles and finds those that follow a target",
        [
            MATRIX,
            Design(),
            Data(
                "targets",
                "Target profiles",
                datatypes.TABLES,
                "--targets",
                "The column 'name', then one for each group. Without it, the design's 'level'.",
                optional=True,
            ),
            Steps(),
            Option("--clusters", "Number of clusters", FROM_DATA, "integer", minimum=1),
            Option(
                "--min-groups",
                "Groups in which a row needs a value",
                "If empty, two thirds of them.",
                "integer",
                minimum=1,
            ),
            SEED,
            FOLDER,
        ],
        reported("profiles.html", "rows.tsv", "profiles"),
        ["step"],
    ),
    Tool(
        "qc",
        "checks an alignment and names the runs that stand apart",
        [
            MATRIX,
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
                "They test a second alignment that cannot see them. 0 skips it. If empty, 0.25.",
                minimum=0,
                maximum=1,
            ),
            SEED,
            FOLDER,
        ],
        reported("qc.html", "summary.tsv", "summary"),
    ),
]
