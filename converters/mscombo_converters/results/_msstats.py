"""The long table that MSstats takes.

`Condition` is the group, or NA without a design. `BioReplicate` is the design's column `subject`,
`individual`, `patient`, `donor`, `participant` or `animal`, if every run has a value there and they
are not all the same. Otherwise it is the sample, or else the run. `Fraction` is written if the
design has samples or fractions. A row of one fraction has lines only for the runs of that fraction.
An ion has the same name in all fractions, so it reads back as one row.
"""

import logging
import re
from pathlib import Path

import numpy as np
import pandas as pd

import mscombo
from mscombo_converters.results._long import pivoted, read_lines

logger = logging.getLogger("mscombo")

_HIGHEST_CHARGE = 100
_FEATURE = ["protein", "sequence", "charge", "fragment", "fragment_charge", "label"]
_SUBJECT = re.compile(
    r"(?i)(characteristics\W*)?(subject|individual|patient|donor|participant|animal)([\W_]*id)?\W*"
)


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
    """Every row in every run of its fraction, as MSstats wants gaps spelt out."""
    if study is None:
        logger.warning(
            "Condition is NA for want of a design; `mscombo convert --design` fills it in"
        )
    else:
        matrix = _without_blanks_and_qcs(matrix, study)
    design = (
        {each.run: each for each in study.injections if each.run in matrix.runs} if study else {}
    )
    fractions = {run: each.fraction for run, each in design.items() if each.fraction}
    own = _cells_of_own_fraction(matrix, fractions)
    features = _features(matrix.rows, by_fraction=own is not None)
    lines = features.loc[features.index.repeat(len(matrix.runs))].assign(
        run=np.tile(np.array(matrix.runs), len(matrix)), intensity=matrix.linear_intensity.T.ravel()
    )
    lines = (lines if own is None else lines[own.T.ravel()]).reset_index(drop=True)
    runs = lines["run"]
    if design:
        lines["group"] = runs.map({run: each.group for run, each in design.items()})
    table = mscombo.Rules.load("msstats").from_ours(lines)
    if design:
        table["BioReplicate"] = runs.map(_biological_replicates(design)).fillna(runs)
    if fractions or any(each.sample for each in design.values()):
        table.insert(
            list(table).index("Run") + 1, "Fraction", [fractions.get(run, "1") for run in runs]
        )
    if fractions and not any(each.sample for each in design.values()):
        logger.warning(
            "MSstats needs to know which fractions belong together; name each run's sample in a "
            "column 'sample' of the design"
        )
    # The scratch file's name need not end in .csv, by which the delimiter is chosen.
    named = path.with_name(f"{path.name}.csv")
    mscombo.write_table(table, named)
    named.replace(path)


def _without_blanks_and_qcs(
    matrix: mscombo.FeatureMatrix, study: mscombo.Study
) -> mscombo.FeatureMatrix:
    """MSstats would take them for conditions, and normalise the samples with them."""
    others = set(study.runs).difference(*study.groups.values())
    if not others:
        return matrix
    logger.info(f"left out {len(others)} blanks and QC runs, which are no conditions for MSstats")
    return matrix.select_runs([run for run in matrix.runs if run not in others])


def _biological_replicates(design: dict[str, mscombo.Injection]) -> dict[str, str]:
    """The subject of each run, by which MSstats finds a paired design, or else its sample."""
    headings = dict.fromkeys(heading for each in design.values() for heading in each.columns)
    for heading in filter(_SUBJECT.fullmatch, headings):
        subjects = {run: each.columns.get(heading, "") for run, each in design.items()}
        if all(subjects.values()) and len(set(subjects.values())) > 1:
            logger.info(f"BioReplicate is the design's column {heading!r}")
            return subjects
    return {run: each.sample or run for run, each in design.items()}


def _cells_of_own_fraction(
    matrix: mscombo.FeatureMatrix, fractions: dict[str, str]
) -> mscombo.Bools | None:
    """Runs × rows, if each row is of one fraction and has values only there."""
    if not fractions or "fraction" not in matrix.rows:
        return None
    of_run = np.array([fractions.get(run, "") for run in matrix.runs], dtype=object)
    own: mscombo.Bools = of_run[:, None] == matrix.rows["fraction"].fillna("").to_numpy(object)
    return own if np.isnan(matrix.intensity[~own]).all() else None


def _features(rows: pd.DataFrame, *, by_fraction: bool) -> pd.DataFrame:
    """A distinct name for each row. One without a peptide or protein stands for itself.

    An ion has the same name in all fractions, so that MSstats sees where they overlap.
    """
    features = rows.reindex(columns=_FEATURE).astype("str").assign(charge=rows.get("charge", 0))
    numbers = pd.Series([f"row{row + 1}" for row in range(len(rows))], dtype="str")
    features["sequence"] = features["sequence"].fillna(numbers)
    features["protein"] = features["protein"].fillna(features["sequence"])
    keys = features[_FEATURE[1:]].assign(fraction=rows["fraction"] if by_fraction else "")
    twins = keys.duplicated(keep=False)
    features["fragment"] = features["fragment"].mask(twins, numbers)
    return features
