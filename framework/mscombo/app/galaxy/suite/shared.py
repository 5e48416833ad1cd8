"""The fields and outputs that several tools have."""

from mscombo.app.galaxy import datatypes
from mscombo.app.galaxy.design import Design
from mscombo.app.galaxy.fields import Data, Fixed, Option, Repeat, Section
from mscombo.app.galaxy.job import RESULTS
from mscombo.app.galaxy.module_fields import (
    ParametersOf,
)
from mscombo.app.galaxy.outputs import File, Files, Formatted, Output
from mscombo.app.galaxy.tool import REPORT

FROM_DATA = "If empty, it is chosen from the data."
CHAINS = "Commas part the chains, + joins the steps of one, and 'none' is no step."
RAW_OR_LISTS = (*datatypes.RAW, *datatypes.LISTS)
SPIKE_COLUMNS = "What was spiked: the columns 'mz' and 'rt' (seconds), or 'protein'."

MATRIX = Data("matrix", "Matrix", datatypes.MATRICES, help="Of features, peptides or proteins.")
SPIKES = Data("spikes", "Spike list", datatypes.TABLES, "--spikes", SPIKE_COLUMNS)
ANY_SPIKES = Data(
    "spikes", "Spike list", datatypes.TABLES, "--spikes", SPIKE_COLUMNS, optional=True
)
STUDY = Design(None, "needed", RAW_OR_LISTS, searches=True)
SEED = Option(
    "--seed", "Random seed", "The same seed gives the same result.", "integer", default=0, minimum=0
)
MZ_TOLERANCE = Option("--mz-tolerance", "m/z tolerance", FROM_DATA, unit="Da", minimum=0)
SCORING = Section(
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
ENGINE = Section(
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
STEP_PARAMETERS = Repeat("steps", "Parameters of a step", ParametersOf("step"))
FOLDER = Fixed(f"--output={RESULTS}")

LIST_OUT = Formatted("features", "feature list", ["list"])
MATRIX_OUT = Formatted("result", "matrix", ["matrix"])
FILTERED = Formatted("result", "filtered", ["list", "matrix"])
CONVERTED = Formatted("result", "converted", ["run", "list", "matrix"], flag=None)


def reported(page: str, table: str, label: str, *, others: bool = True) -> list[Output]:
    """A page, its main table, and its figures and other tables for servers that show no HTML."""
    rest = Files("tables", "further tables", "tabular", ["*.tsv", "diagnosis/*.tsv"], but=[table])
    return [
        File("table", label, "tabular", table),
        File(REPORT, "report", "html", page),
        Files("figures", "figures", "svg", ["figures/*.svg"]),
        *[rest] * others,
    ]
