"""The table that Dinosaur, biosaur2 and OpenMS's Biosaur2 share, which states no unit of time.

OpenMS writes seconds. The other two copy the times of the mzML file, which are mostly minutes.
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
    rules = rules or ("dinosaur-seconds" if _has_seconds(table_of(source)) else "dinosaur")
    read = mscombo.Rules.load(rules).format.read
    assert read is not None
    return read(source, wanted)


def _has_seconds(table: mscombo.Table) -> bool:
    if {"FAIMS", "IM"} <= set(table.header):  # biosaur2 spells it `im`.
        return True
    if table.source.stated_unit:  # It replaces whichever unit is read.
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
