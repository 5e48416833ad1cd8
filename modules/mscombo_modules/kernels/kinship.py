"""Whether runs share enough features to be aligned.

Any curve can be fitted to chance matches, so the aligners ask here before they fit one.
"""

import logging
from collections.abc import Sequence

import mscombo
from mscombo import Tolerances
from mscombo_modules.kernels.master_list import MasterList


def related(first: MasterList, second: MasterList, windows: Tolerances) -> bool:
    """Whether features of equal m/z elute along one curve more often than by chance."""
    return mscombo.find_drift(first, second, windows.mz_window) is not None


def strangers(runs: Sequence[MasterList], windows: Tolerances) -> set[int]:
    """The positions of the runs that share features with no other run."""
    return {
        index
        for index, run in enumerate(runs)
        if not any(related(run, runs[index - back], windows) for back in range(1, len(runs)))
    }


def warn_unaligned(run: str, partner: str = "the other runs") -> None:
    logging.getLogger("mscombo").warning(
        "run %s shares too few features with %s to be aligned; its times are left as they are",
        run,
        partner,
    )
