"""How feature lists are held against the truth of the public data. The tests use this too."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd

import mscombo
from mscombo import Bools, FeatureList, Ints
from mscombo_modules.kernels.assignment import assign_best_first
from mscombo_modules.kernels.window_search import Points, candidate_pairs

PPM = 10
MSSIM_SECONDS = 15
BSA_SECONDS = 60


def near_ions(
    features: FeatureList, ions: pd.DataFrame, seconds: float, loose: bool = False
) -> tuple[Ints, Ints]:
    """Positions of the ions and the features that agree in charge, within 10 ppm and `seconds`.

    If `loose`, a feature without a charge agrees with any.
    """
    wanted = Points(*(ions[name].to_numpy() for name in Points._fields))
    ion, feature = candidate_pairs(wanted, features, 1e-6 * PPM * wanted.mz, seconds)
    same = loose | (wanted.charge[ion] == features.charge[feature])
    return ion[same], feature[same]


def mssim_ions(data: Path) -> pd.DataFrame:
    """Every simulated ion of every run, with a `group` per sequence and charge."""
    ions = pd.read_csv(data / "mssim/truth.tsv.gz", sep="\t")
    return ions.assign(group=ions.groupby(["sequence", "charge"]).ngroup())


def found_and_true(
    features: FeatureList, ions: pd.DataFrame, loose: bool = False
) -> tuple[float, float]:
    """The share of the run's simulated ions with a feature, and of its features with an ion."""
    ions = ions[ions["run"] == features.run]
    ion, feature = near_ions(features, ions, MSSIM_SECONDS, loose)
    return len(set(ion)) / len(ions), len(set(feature)) / max(len(features), 1)


def detected_truth(lists: Sequence[FeatureList], ions: pd.DataFrame) -> pd.DataFrame:
    """True groups of detected features: each simulated ion takes the one nearest in time."""
    parts = []
    for features in lists:
        own = ions[ions["run"] == features.run]
        ion, feature = near_ions(features, own, MSSIM_SECONDS)
        distance = np.abs(own["rt"].to_numpy()[ion] - features.rt[feature])
        kept = assign_best_first(ion, feature, -distance)
        found = features.features.iloc[feature[kept]][["mz", "rt"]]
        parts.append(found.assign(run=features.run, group=own["group"].to_numpy()[ion[kept]]))
    return pd.concat(parts, ignore_index=True)


def with_mssim_identities(lists: Sequence[FeatureList], data: Path) -> list[FeatureList]:
    return [
        mscombo.identify(each, mscombo.read_identifications(data / f"mssim/{each.run}.ids.tsv"))
        for each in lists
    ]


def bsa_identifications(data: Path, run: str) -> pd.DataFrame:
    """Every spectrum's best hit, unfiltered, at the precursor's m/z and not the theoretical one."""
    return _best_hits(data / f"bsa/{run}_OMSSA.idXML")


def _best_hits(idxml: Path) -> pd.DataFrame:
    spectra = ElementTree.parse(idxml).iter("PeptideIdentification")
    lines = [
        {**spectrum.attrib, **hit.attrib}
        for spectrum in spectra
        if (hit := spectrum.find("PeptideHit")) is not None
    ]
    table = pd.DataFrame(lines).rename(columns={"MZ": "mz", "RT": "rt"})
    return table.astype({"mz": float, "rt": float, "charge": int})


def identified_with_feature(
    features: FeatureList, identifications: pd.DataFrame, loose: bool = False
) -> Bools:
    """For each identified sequence and charge, whether a feature lies at one of its spectra."""
    found = np.zeros(len(identifications), np.bool_)
    found[near_ions(features, identifications, BSA_SECONDS, loose)[0]] = True
    ions = identifications.assign(found=found).groupby(["sequence", "charge"])
    return ions["found"].any().to_numpy()


def read_bsa_fraction(data: Path, fraction: str) -> tuple[list[FeatureList], pd.DataFrame]:
    """The lists of one fraction, and the strongest feature at each run's identified ions."""
    lists, identified = [], []
    for path in sorted((data / "bsa/fractions").glob(f"*_{fraction}.featureXML")):
        features, hits = mscombo.read_list(path), _best_hits(path.with_suffix(".idXML"))
        hit, feature = near_ions(features, hits, BSA_SECONDS)
        found = features.features.iloc[feature][["mz", "rt", "charge", "intensity"]]
        found = found.assign(run=features.run, sequence=hits["sequence"].to_numpy()[hit])
        lists.append(features)
        strongest_first = found.sort_values("intensity", ascending=False)
        identified.append(strongest_first.drop_duplicates(["sequence", "charge"]))
    return lists, pd.concat(identified)


def identified_pairs_linked(matrix: mscombo.FeatureMatrix, identified: pd.DataFrame) -> list[bool]:
    """For each two runs' features of one identified ion, whether they share a row."""
    members = matrix.members[["run", "mz", "rt", "row"]].merge(identified)
    ions = members.groupby(["sequence", "charge"])["row"]
    return [a == b for _, rows in ions for a, b in itertools.combinations(rows, 2)]


def read_lange(folder: Path) -> tuple[list[FeatureList], pd.DataFrame]:
    """The lists of one of the sets of Lange 2008, and its true groups."""
    lists = [mscombo.read_list(path) for path in sorted((folder / "runs").iterdir())]
    return lists, pd.read_csv(folder / "truth.tsv", sep="\t")
