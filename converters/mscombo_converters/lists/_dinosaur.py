"""The table that Dinosaur, biosaur2 and OpenMS's Biosaur2 share, which states no unit of time.

OpenMS writes seconds. The other two copy the times of the mzML file, which are mostly minutes.

OpenMS's table is known by its heading `IM`. The others are read as minutes, unless the run would
then last over 12 hours or its scans lie over 15 s apart. They are then read as seconds, with a
warning. A negative `fwhm` is a gap. This follows the source code of the three programs.
"""

import logging
from typing import Any

import numpy as np

import mscombo
from mscombo_converters.common.reading import table_of

logger = logging.getLogger("mscombo")

_LONGEST_CYCLE_IN_MINUTES = 0.25
_LONGEST_RUN_IN_MINUTES = 720


def read_features(source: mscombo.Source, wanted: mscombo.Content | None, rules: str = "") -> Any:
    if not rules:  # A stated unit replaces whichever is read.
        in_seconds = source.stated_unit or _has_seconds(table_of(source))
        rules = "dinosaur-seconds" if in_seconds else "dinosaur"
    read = mscombo.Rules.load(rules).format.read
    assert read is not None
    return read(source, wanted)


def _has_seconds(table: mscombo.Table) -> bool:
    if {"FAIMS", "IM"} <= set(table.header):  # biosaur2 spells it `im`.
        return True
    if sign := _sign_of_seconds(table):
        advice = "so they were read as seconds; --from dinosaur-minutes overrules that"
        logger.warning(table.error(f"if its times were minutes, {sign}, {advice}"))
    return bool(sign)


def _sign_of_seconds(table: mscombo.Table) -> str:
    if not table.has("rtStart", "rtEnd"):
        return ""
    start, end = table.numbers("rtStart"), table.numbers("rtEnd")
    if (last := end[np.isfinite(end)].max(initial=0)) > _LONGEST_RUN_IN_MINUTES:
        return f"the run would last {last / 60:.0f} hours"
    if table.has("nScans"):
        steps = table.numbers("nScans") - 1
        known = (steps > 0) & np.isfinite(start) & np.isfinite(end)
        cycles = (end[known] - start[known]) / steps[known]
        if len(cycles) and (cycle := np.median(cycles)) > _LONGEST_CYCLE_IN_MINUTES:
            return f"its scans would lie {cycle * 60:.0f} s apart"
    return ""
