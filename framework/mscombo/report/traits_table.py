"""What was measured in the raw runs, from which every module took its defaults."""

from collections import defaultdict
from collections.abc import Mapping

from mscombo.core.spectra.channels import match_labels
from mscombo.core.spectra.pooling import doubts_about
from mscombo.core.spectra.traits import MeasuredTraits
from mscombo.core.wording import listed
from mscombo.report.page import Block, Cell, Column, Table, Text

_COLUMNS = [
    Column("Runs"),
    Column("At m/z", "number", "The median m/z of the ions."),
    Column("Tolerance (Da)", "number", "Half-width that holds nearly all centroids of a weak ion."),
    Column("Tolerance (ppm)", "number"),
    Column("Grid (Da)", "number", "Spacing of the grid that m/z values lie on, if there is one."),
    Column("Peak width (s)", "number", "Median full width at half maximum."),
    Column("Scan interval (s)", "number"),
    Column("Noise", "number", "The commonest intensity of a centroid."),
    Column("Peaks measured", "number"),
    Column("Centroids held", "number", "Share of those peaks' weak centroids in the tolerance."),
]


def traits_blocks(traits: Mapping[str, Mapping[str, MeasuredTraits]]) -> list[Block]:
    """`traits` are given by run and channel. Runs that share them share a line."""
    sharing: dict[tuple[str, MeasuredTraits], list[str]] = defaultdict(list)
    names = match_labels(traits.values())
    for run, channels in traits.items():
        for label, each in channels.items():
            sharing[names[label], each].append(run)
    if not sharing:
        return []
    rows = [
        [Cell("All" if len(runs) == len(traits) else listed(runs), note=label), *_figures(each)]
        for (label, each), runs in sharing.items()
    ]
    doubts = dict.fromkeys(doubt for _, each in sharing if (doubt := doubts_about(each)))
    return [
        Text("These values were measured in the raw data, and set the modules' defaults:"),
        Table(_COLUMNS, rows),
        *(Text(f"{doubt[0].upper()}{doubt[1:]}.", "notice") for doubt in doubts),
    ]


def _figures(traits: MeasuredTraits) -> list[Cell]:
    return [
        Cell.number(traits.typical_mz, ".0f"),
        Cell.number(traits.mz_tolerance, ".2g"),
        Cell.number(traits.mz_tolerance_ppm, ".1f"),
        Cell.number(traits.mz_step or None, ".2g"),
        Cell.number(traits.peak_width, ".1f"),
        Cell.number(traits.scan_interval, ".2f"),
        Cell.number(traits.noise, ",.0f" if traits.noise >= 10 else ".2g"),
        Cell.number(traits.peaks_measured, ","),
        Cell.number(traits.centroids_held, ".0%"),
    ]
