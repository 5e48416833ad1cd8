"""Simulated feature lists with known partners, for the tests of aligners and their estimator."""

import dataclasses

import numpy as np
import pandas as pd

import mscombo


def drifting_lists(
    runs: int = 4, ions: int = 1500, *, ppm: float = 2.0, da: float = 0.0, jitter: float = 2.0,
    drift: float = 60.0, mass_error: float = 0.0, found: float = 0.85, noise: float = 0.0,
    charges: bool = True, seed: int = 0, name: str = "run",
) -> list[mscombo.FeatureList]:  # fmt: skip
    """Lists over an hour's gradient; the column `ion` is the truth, negative for noise.

    `ppm`, `da` and `jitter` are standard deviations per feature. `drift` (s) and `mass_error`
    (ppm) are the sizes of each run's smooth, nonlinear errors.
    """
    random = np.random.default_rng(seed)

    def draw(count: int) -> tuple[np.ndarray, ...]:
        charge = random.integers(1, 4, count)
        mass = np.rint(random.uniform(400, 1200, count) * charge) * 1.0005
        mz = (mass + random.normal(0, 0.04, count)) / charge
        return mz, random.uniform(300, 3900, count), random.normal(12, 1.5, count), charge

    shared, lists = draw(ions), []
    for run in range(runs):
        ion = np.flatnonzero(random.random(ions) < found)
        strays = draw(int(noise * ions))
        mz, rt, level, charge = (
            np.concatenate([a[ion], b]) for a, b in zip(shared, strays, strict=True)
        )
        level[len(ion) :] -= 2
        offset, slope, wave, bias = random.uniform(-1, 1, 4)
        phase = rt / 1800 - 1
        error = mass_error * bias * (1 + phase / 2) + random.normal(0, ppm, len(mz))
        shift = drift * (offset + slope * phase + wave * np.sin(5 * phase + run) / 2)
        table = {
            "mz": mz * (1 + 1e-6 * error) + random.normal(0, da, len(mz)),
            "rt": rt + shift + random.normal(0, jitter, len(mz)),
            "intensity": np.exp(level + random.normal(0, 0.3, len(mz))),
            "charge": charge * charges,
            "ion": np.concatenate([ion, np.full(len(mz) - len(ion), -1)]),
        }
        lists.append(mscombo.FeatureList(f"{name}{run}", pd.DataFrame(table)))
    return lists


def truth_of(lists: list[mscombo.FeatureList]) -> pd.DataFrame:
    table = pd.concat([each.features.assign(run=each.run) for each in lists])
    return table[table["ion"] >= 0].rename(columns={"ion": "group"})


def changed(features: mscombo.FeatureList, **columns) -> mscombo.FeatureList:
    return dataclasses.replace(features, features=features.features.assign(**columns))


def with_background(lists: list[mscombo.FeatureList], ions: int) -> list[mscombo.FeatureList]:
    """The lists with steady ions, which each run's detector has cut into pieces of its own."""
    random = np.random.default_rng(1)
    mz, level = random.uniform(400, 1200, ions), random.normal(14, 1.5, ions)
    result = []
    for each in lists:
        ion = np.repeat(np.arange(ions), random.integers(1, 8, ions))
        pieces = {
            "mz": mz[ion] * (1 + random.normal(0, 2e-6, len(ion))),
            "rt": random.uniform(300, 3900, len(ion)),
            "intensity": np.exp(level[ion] + random.normal(0, 0.7, len(ion))),
            "charge": 0,
            "ion": -1,
        }
        table = pd.concat([each.features, pd.DataFrame(pieces)], ignore_index=True)
        result.append(dataclasses.replace(each, features=table))
    return result
