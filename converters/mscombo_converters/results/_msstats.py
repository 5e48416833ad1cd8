"""The long table that MSstats takes."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.results._long import pivoted, read_lines

logger = logging.getLogger("mscombo")

_HIGHEST_CHARGE = 100
_FEATURE = ["protein", "sequence", "charge", "fragment", "fragment_charge", "label"]


def read_msstats(rules: str, table: mscombo.Table) -> mscombo.FeatureMatrix:
    lines = read_lines(rules, table)
    # MSstats only needs features to differ, so some tables number them in place of a charge.
    if "charge" in lines and lines["charge"].max() > _HIGHEST_CHARGE:
        cause = (
            f"PrecursorCharge reaches {lines['charge'].max()}, so it is read as a feature number"
        )
        logger.warning(table.error(cause))
        bare = lines["sequence"].str.replace(r"^[A-Z-]\.(.+)_\d+$", r"\1", regex=True)
        lines = lines.assign(feature=lines["charge"], charge=0, sequence=bare)
    return pivoted(lines, table, "protein")


def write_msstats(
    matrix: mscombo.FeatureMatrix, path: Path, study: mscombo.Study | None = None
) -> None:
    """Every row in every run, as MSstats wants gaps spelt out."""
    features = _features(matrix.rows)
    values = np.exp2(matrix.intensity) if matrix.log_scale else matrix.intensity
    lines = features.loc[features.index.repeat(len(matrix.runs))].assign(
        run=np.tile(np.array(matrix.runs), len(matrix)), intensity=values.T.ravel()
    )
    if study is None:
        logger.warning(
            "Condition is NA for want of a design; `mscombo convert --design` fills it in"
        )
    else:
        lines["group"] = lines["run"].map({each.run: each.group for each in study.injections})
        if any(each.fraction for each in study.injections):
            logger.warning("for MSstats, add Fraction and give a sample's runs one BioReplicate")
    table = mscombo.Rules.load("msstats").from_ours(lines.reset_index(drop=True))
    # The scratch file's name need not end in .csv, by which the delimiter is chosen.
    named = path.with_name(f"{path.name}.csv")
    mscombo.write_table(table, named)
    named.replace(path)


def _features(rows: pd.DataFrame) -> pd.DataFrame:
    """A distinct name for each row. One without a peptide or protein stands for itself."""
    features = rows.reindex(columns=_FEATURE).astype("str").assign(charge=rows.get("charge", 0))
    numbers = pd.Series([f"row{row + 1}" for row in range(len(rows))], dtype="str")
    features["sequence"] = features["sequence"].fillna(numbers)
    features["protein"] = features["protein"].fillna(features["sequence"])
    twins = features.duplicated(_FEATURE[1:], keep=False)
    features["fragment"] = features["fragment"].mask(twins, numbers)
    return features
