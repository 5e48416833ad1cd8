"""Whether fresh replicate sets agree when `tune` says that it helped. All studies are simulated.

python benchmarks/tuning_claims.py [--studies N] [--fresh N] [--trials N]
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from harness import parser_for, print_table

import mscombo

WORKFLOW = "nm-rules+mzmine-join"
SEARCHED = "mzmine-join.rt_tolerance,mzmine-join.mz_tolerance_ppm"
# The runs drift by up to 20 s, so these windows split nearly all rows, many, and some.
STARTS = {
    **{f"`rt_tolerance={s}`": {"mzmine-join.rt_tolerance": s} for s in (1, 10, 20)},
    "default": {},
}


def replicate_set(folder: Path, seed: int, number: int) -> mscombo.Study:
    """Small and noisy, so that false positives matter."""
    return mscombo.simulate(
        folder / f"set{number}",
        seed=seed,
        replicate_set=number,
        levels=(1, 3),
        replicates=6,
        background_peptides=60,
        spiked_peptides=16,
        gradient=200,
        variation=0.15,
    )


def claims(seed: int, fresh: int, trials: int) -> Iterator[dict[str, object]]:
    """For each start and fresh set, the verdict of `tune` and the gain on that set."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        engine = mscombo.Engine(jobs=1, cache=folder / "cache")
        study, *others = (replicate_set(folder, seed, number) for number in range(fresh + 1))
        # Only the aligner is searched, so each fresh run is detected once.
        lists = [
            [mscombo.detect(mscombo.read_run(run.file), "nm-rules") for run in each.injections]
            for each in others
        ]

        known: dict[str, list[float]] = {}

        def fresh_scores(workflow: mscombo.Workflow) -> list[float]:
            values = workflow.values_for(mscombo.get_module("aligner", workflow.aligner))
            if repr(values) not in known:
                known[repr(values)] = [
                    mscombo.score(mscombo.align(each, workflow.aligner, **values), other).ion_score
                    for other, each in zip(others, lists, strict=True)
                ]
            return known[repr(values)]

        for name, settings in STARTS.items():
            start = mscombo.Workflow.parse(WORKFLOW, settings)
            result = mscombo.tune(
                study, start, parameters=SEARCHED, trials=trials, seed=seed, engine=engine
            )
            for old, new in zip(fresh_scores(start), fresh_scores(result.workflow), strict=True):
                yield {"study": seed, "start": name, "verdict": result.verdict, "gain": new - old}


def summary(part: pd.DataFrame) -> list[object]:
    by_search = part.groupby(["study", "start"])["gain"].mean()
    return [
        len(by_search),
        int((by_search > 0).sum()),
        f"{(part['gain'] > 0).sum()} of {len(part)}",
        f"{part['gain'].mean():.1f}",
    ]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--studies", type=int, default=8)
    parser.add_argument("--fresh", type=int, default=3, help="replicate sets for each study")
    parser.add_argument("--trials", type=int, default=6)
    options = parser.parse_args()
    table = pd.DataFrame(
        line
        for seed in range(1, options.studies + 1)
        for line in claims(seed, options.fresh, options.trials)
    )
    headings = ["Searches", "With a mean fresh gain", "Fresh sets that gained", "Mean fresh gain"]
    for keys in (["verdict"], ["start", "verdict"]):
        lines = ([", ".join(key), *summary(part)] for key, part in table.groupby(keys))
        print_table(
            f"Tuning {WORKFLOW}, simulated", [", ".join(keys).capitalize(), *headings], lines
        )


if __name__ == "__main__":
    main()
