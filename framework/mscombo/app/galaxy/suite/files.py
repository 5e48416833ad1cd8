"""The tools that convert, filter and combine files, and look at the raw signal."""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Fixed, Option, Repeat
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.outputs import File
from mscombo.app.galaxy.suite.shared import (
    CONVERTED,
    FILTERED,
    FOLDER,
    FROM_DATA,
    MATRIX_OUT,
    MZ_TOLERANCE,
    reported,
)
from mscombo.app.galaxy.tool import Tool

TOOLS = [
    Tool(
        "convert",
        "writes a feature list, matrix or raw file in another format",
        [Data("source", "File", (*datatypes.FEATURES, *datatypes.RAW)), CONVERTED],
        [CONVERTED],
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
            FILTERED,
        ],
        [FILTERED],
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
            MZ_TOLERANCE,
            Option("--rt-tolerance", "Retention time tolerance", FROM_DATA, unit="s", minimum=0),
            MATRIX_OUT,
            Fixed(f"--figure={RESULTS}/overlap.svg"),
        ],
        [MATRIX_OUT, File("figure", "overlap", "svg", "overlap.svg")],
    ),
    Tool(
        "eic",
        "draws the chromatograms of chosen features in every run",
        [
            Data(
                "features",
                "Features",
                datatypes.FEATURES,
                help="A table of 'mz', 'rt' (s) and perhaps 'name'; or a short list or matrix.",
            ),
            Design(runs="needed", optional=True),
            MZ_TOLERANCE,
            Option("--mz-tolerance-ppm", "m/z tolerance", FROM_DATA, unit="ppm", minimum=0),
            Option("--window", "Time shown on each side", FROM_DATA, unit="s", minimum=0),
            FOLDER,
        ],
        reported("eic.html", "chromatograms.tsv", "chromatograms", others=False),
    ),
]
