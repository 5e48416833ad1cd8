"""From the files of search engines to the accepted identifications of one run.

A file without retention times, or with only zeros for them, is refused. So is a file of several
runs that does not hold the run in question.
"""

import logging
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd

from mscombo.core.errors import InputError
from mscombo.core.model.provenance import InputFile, Provenance
from mscombo.core.model.study import run_name
from mscombo.core.wording import listed
from mscombo.files.byte_source import input_file
from mscombo.plugins.dispatch import PathLike, read_content
from mscombo.plugins.identities.confidence import combine, is_decoy, q_values, search_q_values
from mscombo.plugins.identities.peptides import with_theoretical_mz
from mscombo.plugins.identities.settings import Settings, checked, recorded

logger = logging.getLogger("mscombo")

_TEXTS = ("sequence", "protein", "run", "search")
_NUMBERS = ("charge", "mz", "measured_mz", "rt", "decoy", "score", "probability", "q_value")
_SEARCH_EXTENSIONS = re.compile(
    r"(?i)(\.(mgf|ms2|pep|pepxml|mzid|idxml|ids|raw|wiff2?|d|mzmlb?|mzxml|mz5|zip|tar))+$"
)
_COPY_ENDINGS = re.compile(r"(_(un)?calibrated|-calib|-averaged)+$")
"""MSFragger and MetaMorpheus search a copy of the run, which they name so."""


def read_identifications(
    paths: PathLike | Iterable[PathLike],
    *,
    run: str | None = None,
    fdr: float = 0.01,
    min_probability: float | None = None,
    decoy_prefix: str | None = None,
) -> pd.DataFrame:
    """Read the accepted identifications of one run from one or more searches.

    Args:
        paths: One or several files of search results, such as pepXML, mzIdentML, idXML or tables.
        run: The run to take from files that hold several.
        fdr: The false discovery rate among peptide-spectrum matches.
        min_probability: The lowest probability to accept. It replaces `fdr` for searches that have
            probabilities.
        decoy_prefix: The prefix of decoy accessions. By default the usual ones, such as `DECOY_`
            and `rev_`, are recognised.

    Returns:
        A line for each spectrum, with `sequence`, `charge`, the theoretical `mz`, `rt`, `protein`
        and, where they are known, `probability` and `q_value`.

    Raises:
        InputError: A file cannot be read, has no retention times, has decoys but no known score, or
            holds several runs of which none was chosen.
    """
    settings = checked(
        {"fdr": fdr, "min_probability": min_probability, "decoy_prefix": decoy_prefix}
    )
    files = [Path(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not files:
        raise InputError("no file of identifications was named")
    return read_searches(files, [run] if run else [], settings)


def read_searches(files: Sequence[Path], names: Sequence[str], settings: Settings) -> pd.DataFrame:
    """`names` are what the run may be called in a file of several."""
    searches = [of_run(read_matches(path, settings), names, path) for path in files]
    return accepted(searches, [input_file(path) for path in files], settings)


def read_matches(path: Path, settings: Settings) -> pd.DataFrame:
    """The matches of a file that pass the filter, decoys too, in all its runs."""
    given: pd.DataFrame = read_content(path, "identifications")
    types = dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_NUMBERS, "float64")
    matches = given.reindex(columns=list(types)).astype(types).reset_index(drop=True)
    matches = matches.fillna({"charge": 0, "run": "", "search": ""}).astype({"charge": "int64"})
    runs = {each: stem_of(each) for each in matches["run"].unique()}
    matches = matches[matches["sequence"].notna()]
    _require_times(matches, path)
    for name in ("probability", "q_value"):
        if ((matches[name] < 0) | (matches[name] > 1)).any():
            raise InputError(f"{path}: has a {name} that is not between 0 and 1")
    matches["decoy"] = is_decoy(matches, settings.decoy_prefix)
    if settings.decoy_prefix and len(matches) and not matches["decoy"].any():
        logger.warning(f"{path}: no protein starts with {settings.decoy_prefix!r}")
    matches["passed"] = True
    for _, search in matches.groupby("search"):
        judged = _judged(search, settings, path)
        matches.loc[search.index, "q_value"] = judged["q_value"]
        matches.loc[search.index, "passed"] = judged["passed"]
    targets = matches[~matches["decoy"]]
    if not targets["passed"].any():
        logger.warning(f"{path}: none of its {len(matches)} matches passes the filter")
    elif targets["q_value"].notna().any():
        logger.info(f"{path}: {targets['passed'].sum()} of {len(targets)} matches pass the filter")
    passed = matches[matches["passed"]].drop(columns="passed")
    passed = _placed(with_theoretical_mz(passed), path)
    passed["run"] = passed["run"].map(runs).astype("str")
    passed.attrs = {
        "runs": sorted(set(runs.values()) - {""})
    }  # Also those in which nothing passed.
    return passed


def of_run(matches: pd.DataFrame, names: Sequence[str], path: Path) -> pd.DataFrame:
    """All of a file of one run; else the part of the first of the run's names that it has."""
    held = matches.attrs["runs"]
    if len(held) < 2:
        return matches
    if (matches["run"] == "").any():
        raise InputError(f"{path}: holds several runs, but does not name the run of every match")
    for name in names:
        if own := same_run(name, held):
            return matches[matches["run"] == own]
    cause = f"none is {names[0]!r}" if names else "none was chosen"
    raise InputError(f"{path}: holds the runs {listed(map(repr, held))}, and {cause}")


def same_run(name: str, runs: Sequence[str]) -> str | None:
    """The run of this name or, failing that, the only one that differs in case or is its copy."""
    alike = [each for each in runs if each.casefold() == name.casefold()]
    alike = alike or [each for each in runs if _COPY_ENDINGS.sub("", each) == name]
    return name if name in runs else alike[0] if len(alike) == 1 else None


def stem_of(file: str) -> str:
    """The run that a file on any system is named after."""
    name = PureWindowsPath(file).name
    return name and run_name(Path(_SEARCH_EXTENSIONS.sub("", run_name(Path(name))) or name))


def accepted(
    searches: Sequence[pd.DataFrame], files: Sequence[InputFile], settings: Settings
) -> pd.DataFrame:
    """What passed in the searches of one run, as one table that knows its history."""
    files_in_order = tuple(sorted(set(files), key=lambda each: (each.name, each.sha256)))
    pooled = pd.concat(
        each.drop(columns="run").assign(search=f"{number}:" + each["search"])
        for number, each in enumerate(searches)
    ).reset_index(drop=True)
    table, disputed = combine(pooled)
    if disputed:
        names = listed(each.name for each in files_in_order)
        logger.warning(f"{names}: the searches disagree on {disputed} spectra, which are left out")
    if pooled["search"].nunique() > 1 and settings.min_probability is None:
        # Searches share their true matches more than their false ones, so the rate rises.
        decoy = table["decoy"].to_numpy()
        joint = q_values(-table["q_value"].to_numpy(), decoy.astype(np.float64), ~decoy)
        table = table.assign(q_value=np.maximum(table["q_value"], joint))
        table = table[~(table["q_value"] > settings.fdr)]
    known = [name for name in ("probability", "q_value") if table[name].notna().any()]
    columns = ["sequence", "charge", "mz", "rt", "protein", *known]
    table = table.loc[~table["decoy"], columns].sort_values(["rt", *columns], ignore_index=True)
    history = Provenance(inputs=files_in_order).then(recorded("filter", settings.filter))
    table.attrs = {"provenance": history.model_dump_json()}
    return table


def history_of(identifications: pd.DataFrame) -> Provenance:
    return Provenance.model_validate_json(identifications.attrs.get("provenance", "{}"))


def _judged(search: pd.DataFrame, settings: Settings, path: Path) -> pd.DataFrame:
    q = search_q_values(search)
    if q is None and search["decoy"].any():
        raise InputError(
            f"{path}: has decoys but no score that mscombo knows, so it cannot be filtered; "
            "give it q-values or probabilities, or filter it and remove the decoys"
        )
    if q is None:
        # Scores hint at a raw search, whose decoys may have gone unrecognised.
        level = logging.WARNING if search["score"].notna().any() else logging.INFO
        logger.log(
            level, f"{path}: has no decoys, probabilities or q-values; taken as already filtered"
        )
        return search
    if settings.min_probability is not None and search["probability"].notna().any():
        return search.assign(q_value=q, passed=search["probability"] >= settings.min_probability)
    return search.assign(q_value=q, passed=q <= settings.fdr + 1e-12)


def _require_times(matches: pd.DataFrame, path: Path) -> None:
    """Engines write 0 or -1 where the spectra that they searched had no times."""
    if len(matches) and not (matches["rt"] > 0).any():
        raise InputError(
            f"{path}: has no retention times for its identifications, so they cannot be given "
            "to features; search a file that has them, such as mzML"
        )


def _placed(matches: pd.DataFrame, path: Path) -> pd.DataFrame:
    """The matches that have a time and an m/z."""
    if len(matches) and matches["mz"].isna().all():
        raise InputError(f"{path}: gives no m/z, nor peptides with charges to compute it from")
    _require_times(matches, path)
    lost = ~np.isfinite((matches["mz"] + matches["rt"]).to_numpy())
    if lost.any():
        logger.warning(f"{path}: {lost.sum()} identifications lack a time or m/z and are left out")
    return matches.iloc[np.flatnonzero(~lost)]
