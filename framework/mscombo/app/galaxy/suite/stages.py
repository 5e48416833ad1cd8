"""The tools that do one stage at a time."""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Fixed
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.module_fields import (
    Matching,
    OneModule,
    Steps,
)
from mscombo.app.galaxy.outputs import PRINTED, File
from mscombo.app.galaxy.suite.shared import (
    LIST_OUT,
    MATRIX,
    MATRIX_OUT,
    SCORING,
    SPIKES,
)
from mscombo.app.galaxy.tool import Tool

TOOLS = [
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
            LIST_OUT,
        ],
        [LIST_OUT],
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
            MATRIX_OUT,
        ],
        [MATRIX_OUT],
        ["aligner"],
    ),
    Tool(
        "process",
        "requantifies, normalises, imputes or rolls up a matrix",
        [MATRIX, Steps(least=1), Design(runs="optional", optional=True), MATRIX_OUT],
        [MATRIX_OUT],
        ["step"],
    ),
    Tool(
        "score",
        "measures how well a matrix finds the spiked ions",
        [
            MATRIX,
            Design(),
            SPIKES,
            SCORING,
            Fixed("--json"),
            Fixed(f"--output={RESULTS}/scores.tsv"),
        ],
        [
            File("table", "scores", "tabular", "scores.tsv"),
            File("details", "details", "json", PRINTED),
        ],
    ),
]
