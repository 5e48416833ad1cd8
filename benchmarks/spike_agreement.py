"""Workflows on the simulated study mssim, scored on its true spikes and on in-silico ones.

python benchmarks/spike_agreement.py DATA_FOLDER WORK_FOLDER [--detectors a,b] [--aligners a,b]

All runs are spiked with the defaults of `mscombo spike`, whose groups are balanced over the true
levels.
"""

from pathlib import Path

import pandas as pd
from harness import parser_for, print_table

import mscombo


def main() -> None:
    parser = parser_for(__doc__, "mssim")
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER")
    parser.add_argument("--detectors", default="native,openms-biosaur2,openms-metabo,superhirn")
    parser.add_argument("--aligners", default="native,openms-kd")
    options = parser.parse_args()

    def ranking(study: mscombo.Study, name: str) -> pd.DataFrame:
        grid = {"detectors": options.detectors, "aligners": options.aligners}
        table = mscombo.benchmark(study, options.work / name, **grid).ranking
        return table[table["status"] == "ok"].set_index("workflow")

    folder = options.data / "mssim"
    study = mscombo.read_study(folder / "design.tsv", folder / "spikes.tsv")
    true = ranking(study, "true")["ion_score"]
    lines = (
        [f"`{name}`", f"{score:.0f}", f"{true[f'{name}+requantify']:.0f}"]
        for name, score in true.items()
        if not name.endswith("+requantify")
    )
    print_table("Scores on the true spikes", ["Workflow", "Alone", "With `requantify`"], lines)
    in_silico = ranking(mscombo.spike(study, options.work / "runs"), "in-silico")
    winner = in_silico["recommended"].idxmax()
    line = [
        len(true),
        f"{true.corr(in_silico['ion_score'], method='spearman'):.2f}",
        f"`{winner}`",
        f"{true[winner] / true.max():.1%}",
    ]
    headings = ["Workflows", "Spearman", "Recommended in silico", "Of the best true score"]
    print_table("In-silico against true spikes", headings, [line])


if __name__ == "__main__":
    main()
