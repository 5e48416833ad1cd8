"""Whether the shortlist and the chance of being best hold over new injections of one study.

python benchmarks/shortlists.py WORK_FOLDER [--sets 20]

The study is simulated. The grid is the default one without `openms-centroided`, which would take
half of the time. What the work folder holds already is not computed again.
"""

import logging
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from grids import grid_matrices, judged
from harness import parser_for, print_table

import mscombo
from mscombo.analysis.scoring.confidence import bootstrap

STUDY = {
    "seed": 11,
    "levels": (1, 1.5, 4),
    "replicates": 3,
    "background_peptides": 200,
    "spiked_peptides": 25,
    "gradient": 240,
    "background_ions": 30,
    "noise_peaks": 20,
}
CONFIDENT = 0.9
DUELS = 50


def ranked_set(work: Path, number: int) -> mscombo.Benchmark:
    logging.disable(logging.WARNING)
    folder = work / f"set-{number}"
    study = mscombo.simulate(folder / "runs", replicate_set=number, **STUDY)
    seconds = grid_matrices(study, folder / "matrices", without="openms-centroided")
    return judged(study, folder / "matrices", seconds)


def duels(sets: list[mscombo.Benchmark], mean: pd.Series) -> list[bool]:
    """Whether each confident claim is right, in races of two workflows from the better half.

    In the whole grid the leaders have near twins, so that hardly any claim is confident.
    """
    random, right = np.random.default_rng(0), []
    for each in sets:
        scores = {result.name: result.score for result in each.results}
        for _ in range(DUELS):
            pair = random.choice(mean.nlargest(len(mean) // 2).index, 2, replace=False)
            sure = bootstrap([scores[name] for name in pair])
            claimed = [name for name, c in zip(pair, sure, strict=True) if c.p_best >= CONFIDENT]
            right += [name == mean[pair].idxmax() for name in claimed]
    return right


def figures(sets: list[mscombo.Benchmark]) -> list[tuple[str, object]]:
    rankings = [each.ranking.set_index("workflow") for each in sets]
    mean = pd.concat([each["ion_score"] for each in rankings], axis=1).mean(axis=1)
    best = mean.idxmax()
    claims = [each["p_best"].idxmax() for each in rankings if each["p_best"].max() >= CONFIDENT]
    chosen = [mean[each.recommended.name] for each in sets if each.recommended]
    leaders = [mean[each.index[0]] for each in rankings]
    right = duels(sets, mean)
    return [
        ("Sets × workflows", f"{len(sets)} × {len(mean)}"),
        ("The best mean score", f"{mean[best]:.1f}, `{best}`"),
        (
            "Sets in which that workflow comes first",
            sum(each.index[0] == best for each in rankings),
        ),
        ("Sets whose shortlist holds it", sum(each["shortlist"][best] for each in rankings)),
        ("Median length of the shortlist", np.median([len(each.shortlist) for each in sets])),
        ("Claims of 90% or more; right ones", f"{len(claims)}; {claims.count(best)}"),
        ("The same in races of two workflows", f"{len(right)}; {sum(right)}"),
        ("The recommended workflow's mean score, on average", f"{np.mean(chosen):.1f}"),
        ("The same for the first in the ranking", f"{np.mean(leaders):.1f}"),
    ]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    parser.add_argument("--sets", type=int, default=20)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        sets = list(pool.map(partial(ranked_set, options.work), range(1, options.sets + 1)))
    print_table("Shortlists over replicate sets", ["", ""], figures(sets))


if __name__ == "__main__":
    main()
