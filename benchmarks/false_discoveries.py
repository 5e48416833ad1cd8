"""How often each statistic finds something where there is nothing, and what it finds otherwise.

python benchmarks/false_discoveries.py DATA_FOLDER [--resamplings N]
"""

from collections.abc import Iterable, Iterator

import numpy as np
from harness import parser_for, print_table
from null_studies import LEVEL, Case, apple_controls, simulated

from mscombo import Bools

NULL_STUDIES, STUDIES_WITH_EFFECTS = 200, 10
COLUMNS = ["`welch`", "`moderated-t`", "`rots`", "`fdr_rots`"]


def discoveries(cases: Iterable[Case], resamplings: int) -> Bools:
    """Studies × columns × rows."""
    found = []
    for case in cases:
        rots = case.tested("rots", {"resamplings": resamplings})
        others = [case.tested(name, {})["fdr"] for name in ("welch", "moderated-t")]
        found.append([*others, rots["fdr"], rots["fdr_rots"]])
    return np.array(found) <= LEVEL


def with_effects(resamplings: int) -> Iterator[list[str]]:
    for size in (3, 5):
        for changed in (5, 50, 200):
            cases = (simulated(seed, size, 1000, changed) for seed in range(STUDIES_WITH_EFFECTS))
            found = discoveries(cases, resamplings)
            power = found[..., :changed].mean(axis=(0, 2))
            false = (found[..., changed:].sum(axis=2) / found.sum(axis=2).clip(1)).mean(axis=0)
            cells = [f"{a:.0%} ({b:.0%})" for a, b in zip(power, false, strict=True)]
            yield [f"{size} v {size}, {changed} rows", *cells]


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
    title = "Twofold changes found among 1,000 simulated rows (and the share of false discoveries)"
    print_table(title, ["Changed", *COLUMNS], with_effects(options.resamplings))


if __name__ == "__main__":
    main()
