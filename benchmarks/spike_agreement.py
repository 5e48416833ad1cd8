"""Whether in-silico spikes rank the workflows as true spikes do, as a Markdown table.

python benchmarks/spike_agreement.py DATA_FOLDER WORK_FOLDER [--studies a,b] [--seeds 0,1]

All runs of a study are spiked, with the defaults of `mscombo spike`, whose groups are balanced over
the true levels. A benchmark that is already in the work folder is not repeated.
"""

import argparse
from pathlib import Path

import pandas as pd
from harness import add_selection, parser_for, print_table

import mscombo

_SMALL = {"levels": (1, 1.5, 4), "replicates": 4, "gradient": 200, "spiked_peptides": 40}
SIMULATED = {
    "tof": {
        **_SMALL,
        "seed": 21,
        "background_peptides": 200,
        "background_ions": 80,
        "suppression": 0.5,
        "mz_grid_ppm": 8,
        "weak_mz_error_ppm": 10,
        "noise_peaks": 40,
    },
    "orbitrap": {
        **_SMALL,
        "seed": 22,
        "background_peptides": 200,
        "background_ions": 50,
        "suppression": 0.3,
        "adducts": 0.1,
        "saturation": 3e6,
        "peak_width": 6,
        "drift": 15,
    },
}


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

    winner = in_silico["recommended"].idxmax()
    share = both["ion_score"][winner] / both["ion_score"].max()
    return {
        "Workflows": len(both),
        "Spearman": f"{both['ion_score'].corr(both['in_silico'], method='spearman'):.2f}",
        "Recommended in silico": f"`{winner}`",
        "Its true rank": int(both["rank"][winner]),
        "Its share of the best true score": f"{share:.1%}",
    }


def main() -> None:
    parser = parser_for(__doc__, "mssim")
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    add_selection(parser, "--studies", ["mssim", *SIMULATED])
    parser.add_argument("--seeds", default="0")
    parser.add_argument("--detectors")
    parser.add_argument("--aligners")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()

    lines = []
    for name in arguments.studies:
        work, folder = arguments.work / name, arguments.data / name
        if name in SIMULATED:
            mscombo.simulate(folder := work / "study", **SIMULATED[name])
        study = mscombo.read_study(folder / "design.tsv", folder / "spikes.tsv")
        true = ranking(study, work / "true", arguments)
        for seed in map(int, arguments.seeds.split(",")):
            spiked = mscombo.spike(study, work / f"runs-{seed}", seed=seed)
            in_silico = ranking(spiked, work / f"in-silico-{seed}", arguments)
            lines.append({"Study": name, "Seed": seed, **agreement(true, in_silico)})
    print_table("In-silico against true spikes", list(lines[0]), (each.values() for each in lines))


if __name__ == "__main__":
    main()
