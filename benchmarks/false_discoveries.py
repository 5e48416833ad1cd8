"""How often each statistic finds something where there is nothing.

python benchmarks/false_discoveries.py DATA_FOLDER [--resamplings N]
"""

from collections.abc import Iterable

import numpy as np
from harness import parser_for, print_table
from null_studies import LEVEL, Case, apple_controls, simulated

from mscombo import Bools

NULL_STUDIES = 200
COLUMNS = ["`welch`", "`moderated-t`", "`rots`", "`fdr_rots`"]


def discoveries(cases: Iterable[Case], resamplings: int) -> Bools:
    """Studies × columns × rows."""
    found = []
    for case in cases:
        rots = case.tested("rots", {"resamplings": resamplings})
        others = [case.tested(name, {})["fdr"] for name in ("welch", "moderated-t")]
        found.append([*others, rots["fdr"], rots["fdr_rots"]])
    return np.array(found) <= LEVEL


def main() -> None:
    parser = parser_for(__doc__, "apple")
    parser.add_argument("--resamplings", type=int, default=1000, help="of rots")
    options = parser.parse_args()
    nulls: dict[str, Iterable[Case]] = {}
    for size in (3, 5):
        pair, seeds = f"{size} v {size}", range(NULL_STUDIES)
        nulls[f"Simulated, {pair}"] = [simulated(seed, size, 200) for seed in seeds]
        nulls[f"The same, 20% missing, {pair}"] = [simulated(s, size, 200, 0, 0.2) for s in seeds]
        nulls[f"Apple controls, {pair}"] = apple_controls(options.data, size, NULL_STUDIES)
    shares = (
        (name, discoveries(cases, options.resamplings).any(axis=2).mean(axis=0))
        for name, cases in nulls.items()
    )
    lines = ([name, *(f"{each:.1%}" for each in share)] for name, share in shares)
    print_table("Null studies with a discovery at FDR 5%", ["Studies", *COLUMNS], lines)


if __name__ == "__main__":
    main()
