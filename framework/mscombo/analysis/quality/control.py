"""Quality control of a matrix, fraction by fraction.

Every table begins with the column `fraction`. What can be measured depends on the matrix:

- Intensities give the PCA, signal, similarity, outliers, missing values and CVs.
- The rows' m/z and times add the random-match rate, at 0.01 m/z and 30 s.
- Members add the drift before alignment, the random-match rate at the matrix's own windows, and the
  comparison with a truth table. Only detected members count.
- The members' aligned times add the drift after alignment.
- Their identifications add Sandin's precision and recall, and the gain in identifications.
- A provenance that names an installed aligner adds the held-out figures.
"""

import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mscombo.analysis.quality import drift, identities, similarity, variation
from mscombo.analysis.quality.correction import Correction
from mscombo.analysis.quality.fractions import observed, split_fractions
from mscombo.analysis.quality.held_out import hold_out
from mscombo.analysis.quality.notes import limits
from mscombo.analysis.quality.random_matches import random_matches
from mscombo.analysis.quality.result import Quality
from mscombo.analysis.quality.run_types import described_runs, without_blanks
from mscombo.analysis.quality.sandin import pairwise_accuracy
from mscombo.analysis.quality.stability import stability
from mscombo.analysis.quality.truth import accuracy_by_truth
from mscombo.core.arrays import Floats
from mscombo.core.errors import MscomboError
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.study import Injection, Study

logger = logging.getLogger("mscombo")

_FEW_IDENTITIES = 20
_POSITION = "qc_position"


def covering(study: Study | None, matrix: FeatureMatrix) -> Study:
    """The study with a group for every run of the matrix."""
    if study is None:
        return Study(tuple(Injection(run=run, group="all") for run in matrix.runs), source="none")
    planned = set(study.runs)
    rest = [Injection(run=run, group="(no group)") for run in matrix.runs if run not in planned]
    return Study((*study.injections, *rest), source=study.source)


def assess(
    matrix: FeatureMatrix,
    study: Study,
    truth: pd.DataFrame | None,
    held_out: float,
    seed: int,
    correction: Correction,
) -> Quality:
    judged = without_blanks(matrix, study)
    parts = {
        fraction: _measure(part, study, truth)
        for fraction, part in split_fractions(judged, study).items()
    }
    tables = _joined(parts) | _joined(_stability(matrix, study, correction.values))
    notes = dict(limits(judged, tables, truth)) | correction.notes
    if len(tables["accuracy"]):
        fair, notes["held_out"] = _held_out_accuracy(matrix, study, held_out, seed)
        tables["accuracy"] = pd.concat([tables["accuracy"], *fair], ignore_index=True)
    return Quality({"summary": _summary(tables.pop("size"), tables), **tables}, notes)


def _stability(
    matrix: FeatureMatrix, study: Study, corrected: Floats | None
) -> dict[str, dict[str, pd.DataFrame]]:
    """For each fraction, the tables that compare its values with the corrected ones."""
    numbered = changed(matrix, rows=matrix.rows.assign(**{_POSITION: range(len(matrix))}))
    parts = {}
    for fraction, part in split_fractions(numbered, study).items():
        runs = pd.Index(matrix.runs).get_indexer(pd.Index(part.runs))
        cells = np.ix_(runs, part.rows[_POSITION].to_numpy(np.int64))
        after = None if corrected is None else corrected[cells]
        parts[fraction] = stability(described_runs(part, study), observed(part), after)
    return parts


def _measure(
    matrix: FeatureMatrix, study: Study, truth: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """The tables of one fraction."""
    values = observed(matrix)
    described = described_runs(matrix, study)
    groups, types = described["group"].tolist(), described["type"].tolist()
    pairs, by_identity = similarity.similarities(values, matrix.runs), pairwise_accuracy(matrix)
    typical = similarity.typical_similarity(similarity.square(pairs, len(groups)), groups)
    filled = (~np.isnan(values)).sum(axis=1)
    apart = similarity.outliers(typical, types) | (filled == 0)
    runs = {
        "run": matrix.runs,
        "group": groups,
        "outlier": apart & (described["type"] != "blank"),
        "similarity": typical,
        "values": filled,
        "missing": 1 - filled / (len(matrix) or np.nan),
    }
    offsets = drift.offsets(matrix)
    curves = drift.drift_curves(offsets)
    gain = identities.identification_gain(matrix, values)
    size = {"rows": len(matrix), "conflicting_rows": identities.conflicting_rows(matrix)}
    return {
        "size": pd.DataFrame([size]),
        "runs": pd.concat(
            [pd.DataFrame(runs), drift.drift_of_runs(offsets), gain, described["type"]], axis=1
        ),
        "pairs": pairs.merge(by_identity, how="left").astype({"identities": "Int64"}),
        "drift": curves,
        "accuracy": _accuracy(matrix, by_identity, "all"),
        "random_matches": random_matches(matrix, drift.common_times(matrix, curves)),
        "variation": variation.variation_of_groups(values, groups),
        "lange": accuracy_by_truth(matrix, truth),
        "cv": variation.cv_distribution(values, groups),
        "presence": variation.presence(values),
        "missing": variation.missing_by_intensity(values),
    }


def _accuracy(matrix: FeatureMatrix, pairs: pd.DataFrame, evidence: str) -> pd.DataFrame:
    table = identities.accuracy_by_scope(matrix, pairs)
    table.insert(0, "evidence", evidence)
    return table


def _held_out_accuracy(
    matrix: FeatureMatrix, study: Study, share: float, seed: int
) -> tuple[list[pd.DataFrame], str]:
    """More lines for the accuracy table, and how they came about or why there are none."""
    if not share:
        return [], "No held-out figure was asked for."
    logger.info("Aligning again with some identities hidden")
    try:
        seen, hidden, note = hold_out(matrix, study, share, seed)
    except MscomboError as error:
        return [], f"No held-out figure: {error}."
    tables = [
        _stacked(
            {
                fraction: _accuracy(part, pairwise_accuracy(part), evidence)
                for fraction, part in split_fractions(without_blanks(version, study), study).items()
            }
        )
        for evidence, version in (("seen", seen), ("held out", hidden))
    ]
    if tables[-1].empty:
        return [], "No held-out figure: none of the hidden identities is in two runs."
    fewest = tables[-1].groupby("fraction")["identities"].max().min()
    if fewest < _FEW_IDENTITIES:
        note += f" The figure is rough, as it rests on fewer than {_FEW_IDENTITIES} identities."
    return tables, note


def _joined(parts: Mapping[str, Mapping[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Tables by name, from tables by fraction and name."""
    return {
        name: _stacked({fraction: part[name] for fraction, part in parts.items()})
        for name in next(iter(parts.values()))
    }


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The tables of all fractions as one. Empty ones would spoil the columns' types."""
    filled = {name: table for name, table in tables.items() if len(table)} or tables
    return pd.concat(filled, names=["fraction"]).reset_index(level=0).reset_index(drop=True)


def _summary(size: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The key figures, a line for each fraction."""
    runs, chance = tables["runs"].groupby("fraction"), tables["random_matches"]
    accuracy = tables["accuracy"].query("scope == 'in two or more runs'").set_index("fraction")
    figures = identities.FIGURES[:2]
    columns = [
        runs.agg(runs=("run", "size"), outliers=("outlier", "sum"), missing=("missing", "mean")),
        runs[["similarity", "rt_error_before", "rt_error_after", "gain"]].median(),
        tables["variation"].groupby("fraction")[["median_cv"]].median(),
        chance[chance["typical"].astype(bool)].set_index("fraction")[["random"]],
        accuracy.loc[accuracy["evidence"] == "all", figures],
        accuracy.loc[accuracy["evidence"] == "held out", figures].add_prefix("held_out_"),
        tables["lange"].set_index("fraction")[["precision", "recall", "f"]].add_prefix("lange_"),
        _qc_cvs(tables),
    ]
    for more in columns:
        size = size.join(more if len(more) else more.astype(float), on="fraction")
    return size.rename(columns={"random": "random_match_rate"})


def _qc_cvs(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """By fraction, the median CV of the QC runs; where they were corrected, on the same cells."""
    pool = tables["runs"].query("type == 'qc'")["group"]
    groups = tables["variation"]
    plain = groups[groups["group"].isin(pool)].set_index("fraction")["median_cv"]
    both = tables["correction"].query("type == 'qc'").set_index("fraction").reindex(plain.index)
    before, after = (both[name].astype(float) for name in ("cv_before", "cv_after"))
    return pd.DataFrame({"qc_cv": before.fillna(plain), "qc_cv_corrected": after})
