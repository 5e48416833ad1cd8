"""How many of mssim's listed ions are derived from its peptides, proteins or m/z values.

python benchmarks/spike_ions.py ../shared/data/mssim
"""

import dataclasses
import logging
import sys
from pathlib import Path

import pandas as pd

import mscombo
from mscombo.analysis.scoring.spike_ions import with_ions

UNSPIKED = 200


def main(folder: Path) -> None:
    logging.disable(logging.WARNING)
    study = mscombo.read_study(folder / "design.tsv", folder / "spikes.tsv")
    listed = study.spikes
    assert listed is not None
    runs = tuple(each.model_copy(update={"identifications": ()}) for each in study.injections)
    bare = dataclasses.replace(study, injections=runs)
    truth = pd.read_csv(folder / "truth.tsv.gz", sep="\t")
    unspiked = (
        truth["sequence"][~truth["spiked"]].drop_duplicates().sample(UNSPIKED, random_state=0)
    )
    peptides, proteins = listed["name"].unique(), listed["protein"].unique()
    cases = {
        "peptides, identifications": (study, {"name": peptides, "sequence": peptides}),
        "proteins, identifications": (study, {"name": proteins, "protein": proteins}),
        "peptides, raw runs": (bare, {"name": peptides, "sequence": peptides}),
        "m/z and charge, raw runs": (bare, listed[["name", "mz", "charge"]]),
        "unspiked peptides, raw runs": (bare, {"name": unspiked, "sequence": unspiked}),
    }
    for label, (design, lines) in cases.items():
        ions = with_ions(dataclasses.replace(design, spikes=pd.DataFrame(lines))).spikes
        assert ions is not None
        both = ions.merge(listed, on=["name", "charge"], suffixes=("", "_true"))
        right = (both["rt"] - both["rt_true"]).abs() <= both["rt_tolerance"]
        right &= (both["mz"] - both["mz_true"]).abs() <= both["mz_tolerance"]
        names = ions["name"].nunique()
        print(
            f"{label}: {len(ions)} ions of {names} peptides, {right.sum()} of {len(listed)} right"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
