"""Whether in-silico spikes rank the workflows as true spikes do, as a Markdown table.

python benchmarks/spike_agreement.py STUDY_FOLDER WORK_FOLDER [--seeds 0,1] [--jobs N]

The study's folder holds design.tsv and spikes.tsv. All its runs are spiked, with the defaults of
`mscombo spike`, whose groups are balanced over the true levels. A benchmark that is already in
the work folder is not repeated.
"""

import argparse
from pathlib import Path

import pandas as pd

import mscombo


def ranking(study: mscombo.Study, folder: Path, arguments: argparse.Namespace) -> pd.DataFrame:
    if not (folder / "ranking.tsv").exists():
        mscombo.benchmark(
            study,
            folder,
            detectors=arguments.detectors,
            aligners=arguments.aligners,
            engine=mscombo.Engine(jobs=arguments.jobs, progress=True),
        )
    table = pd.read_csv(folder / "ranking.tsv", sep="\t", index_col="workflow")
    return table[table["status"] == "ok"]


def agreement(true: pd.DataFrame, in_silico: pd.DataFrame) -> dict[str, object]:
    both = true.join(in_silico["ion_score"].rename("in_silico"), how="inner")

    def spearman(table: pd.DataFrame) -> str:
        return f"{table['ion_score'].corr(table['in_silico'], method='spearman'):.2f}"

    def of_means(stage: str) -> str:
        return spearman(both.groupby(stage)[["ion_score", "in_silico"]].mean())

    winner = str(both["in_silico"].idxmax())
    return {
        "Workflows": len(both),
        "Spearman": spearman(both),
        **{f"With steps `{steps}`": spearman(part) for steps, part in both.groupby("steps")},
        "Of the detectors' means": of_means("detector"),
        "Of the aligners' means": of_means("aligner"),
        "In-silico winner": f"`{winner}`",
        "Its true rank": both["rank"][winner],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--seeds", default="0")
    parser.add_argument("--detectors")
    parser.add_argument("--aligners")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()

    study = mscombo.read_study(arguments.study / "design.tsv", arguments.study / "spikes.tsv")
    true = ranking(study, arguments.work / "true", arguments)
    lines = []
    for seed in map(int, arguments.seeds.split(",")):
        spiked = mscombo.spike(study, arguments.work / f"runs-{seed}", seed=seed)
        in_silico = ranking(spiked, arguments.work / f"in-silico-{seed}", arguments)
        lines.append({"Seed": seed, **agreement(true, in_silico)})
    for cells in (lines[0], ["---"] * len(lines[0]), *(line.values() for line in lines)):
        print("| " + " | ".join(map(str, cells)) + " |")


if __name__ == "__main__":
    main()
