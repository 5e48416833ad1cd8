"""Running one module in this process, with all that the framework does around it."""

import dataclasses
import importlib.metadata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from mscombo.core.arrays import Floats
from mscombo.core.errors import InputError, MscomboError, UnsuitableDataError
from mscombo.core.model.feature_list import FEATURE_COLUMNS, FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.linking import link_features
from mscombo.core.model.nesting import rows_as_list, unpacked
from mscombo.core.model.overlaps import each_ion_once
from mscombo.core.model.partitions import partition_lists, stack_matrices
from mscombo.core.model.provenance import AppliedModule, Provenance
from mscombo.core.model.run import Run, centroid, survey
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, natural_order
from mscombo.core.spectra.channels import study_channels
from mscombo.core.spectra.traits import RunTraits
from mscombo.plugins.attribute_supply import with_attributes
from mscombo.plugins.identities.rows import with_row_identities
from mscombo.plugins.link_warnings import name_unlike_channels, name_unlinked_runs, overheard
from mscombo.plugins.module import Kind, Module, StepContext, installed_version
from mscombo.plugins.parameters import Parameters
from mscombo.plugins.registry import get_module

Result = TypeVar("Result")


def detect(run: Run, detector: str | Module = "native", /, **parameters: Any) -> FeatureList:
    """Find the features of a run.

    Profile data is centroided first if the detector needs that, and each channel is searched apart.

    Args:
        run: The raw run.
        detector: The detector, or its name.
        **parameters: Values for the detector's parameters, which `mscombo modules NAME` lists.

    Returns:
        The features, in order of m/z.

    Raises:
        InputError: The detector or a parameter is unknown, or a value is out of range.
        UnsuitableDataError: The detector is not made for this data, such as low-resolution scans.

    Examples:
        >>> features = mscombo.detect(mscombo.read_run("L1_r1.mzML"), "native")
        >>> list(features.features.columns[:4])
        ['mz', 'rt', 'intensity', 'charge']
    """
    module, values = resolve("detector", detector, parameters)
    run = survey(run)
    if "centroids" in module.needs and not run.centroided:
        run = centroid(run)
    channels = run.split_channels()
    parts = [_detect_channel(channel, module, values) for channel in channels]
    tables = each_ion_once(channels, [part.features for part in parts])
    if len(channels) > 1:
        labels = [channel.label for channel in run.channels]
        tables = [table.assign(channel=label) for table, label in zip(tables, labels, strict=True)]
    return FeatureList(
        run.name,
        _in_order(pd.concat(tables, ignore_index=True)),
        units={name: unit for part in parts for name, unit in part.units.items()},
        traits=RunTraits(**max(channels, key=lambda each: len(each.mz)).traits.model_dump()),
        provenance=run.provenance.then(applied(module, values)),
        channels=run.channels,
    )


def align(
    lists: Sequence[FeatureList | FeatureMatrix],
    aligner: str | Module = "native",
    /,
    **parameters: Any,
) -> FeatureMatrix:
    """Match features across runs, and make a matrix of the consensus features.

    Channels are matched across the runs and aligned apart, and so are fractions unless the aligner
    takes them together. A warning names every run that is linked to no other.

    Args:
        lists: The feature list of each run. Whole matrices may be among them, and their rows are
            not split.
        aligner: The aligner, or its name.
        **parameters: Values for the aligner's parameters, which `mscombo modules NAME` lists.

    Returns:
        The matrix. Its runs are sorted by name, so the order of the input changes nothing.

    Raises:
        InputError: There are no lists, two runs share a name, or the aligner or a parameter is
            unknown or wrong.
        UnsuitableDataError: The lists lack something that the aligner needs, such as
            identifications.

    Examples:
        >>> runs = [mscombo.read_run(file) for file in ("L1_r1.mzML", "L1_r2.mzML")]
        >>> matrix = mscombo.align([mscombo.detect(run) for run in runs], "native", rt_tolerance=15)
        >>> matrix.runs
        ('L1_r1', 'L1_r2')
    """
    module, values = resolve("aligner", aligner, parameters)
    if not lists:
        raise InputError("there are no feature lists to align")
    nested = [each for each in lists if isinstance(each, FeatureMatrix)]
    plain = [each for each in lists if isinstance(each, FeatureList)]
    names = [*(each.run for each in plain), *(run for each in nested for run in each.runs)]
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(
                f"{count} feature lists are named {name!r}; each run needs its own name"
            )
    plain += map(rows_as_list, nested)
    identified = (each.identifications is not None or "sequence" in each.features for each in plain)
    if "identifications" in module.needs and not any(identified):
        raise UnsuitableDataError(f"{module} needs identifications, and none were given")
    ordered = [
        dataclasses.replace(features, features=_in_order(features.features))
        for features in sorted(plain, key=lambda features: natural_order(features.run))
    ]
    apart = list(partition_lists(ordered, by_fraction="fractions" not in module.needs))
    name_unlike_channels(apart)
    with overheard() as said:
        parts = [(labels, _align_part(part, module, values)) for labels, part in apart]
    del apart  # These may be copies of all the features.
    matrix = stack_matrices(parts, [features.run for features in ordered])
    if nested:
        matrix = unpacked(with_row_identities(matrix), nested)
    matrix = with_row_identities(matrix)
    name_unlinked_runs(matrix, said)
    history = Provenance.merged([features.provenance for features in ordered])
    return changed(
        matrix,
        provenance=history.then(applied(module, values)),
        channels=study_channels(features.channels for features in ordered),
    )


def apply_step(
    matrix: FeatureMatrix, step: str | Module, parameters: Mapping[str, Any], context: StepContext
) -> FeatureMatrix:
    """Run one step. It sees only what it has declared to need."""
    module, values = resolve("step", step, parameters)
    context = _context_of(matrix, context, module)
    for need, given in (("runs", context.runs), ("groups", context.groups)):
        if need in module.needs and not given:
            what = "raw files" if need == "runs" else "groups"
            raise UnsuitableDataError(f"{module} needs a design that names the {what}")
    if "identifications" in module.needs and not {"sequence", "protein"} & set(matrix.rows):
        raise UnsuitableDataError(f"{module} needs identifications, and the matrix has none")
    allowed = StepContext(
        runs=context.runs if "runs" in module.needs else {},
        groups=context.groups if "groups" in module.needs else {},
        design=context.design if "design" in module.needs else {},
    )
    result = call(module, FeatureMatrix, matrix, values, allowed)
    return dataclasses.replace(result, provenance=matrix.provenance.then(applied(module, values)))


def _context_of(matrix: FeatureMatrix, context: StepContext, module: Module) -> StepContext:
    """After a roll-up has combined fractions, the groups and the design are of its columns."""
    given = Study(tuple(context.design.values()))
    study = study_of_matrix(matrix, given)
    if study is given:
        return context
    if "runs" in module.needs:
        raise UnsuitableDataError(
            f"{module} needs the raw runs, so it must come before the roll-up that combines "
            "their fractions"
        )
    return StepContext(groups=study.groups, design={each.run: each for each in study.injections})


def apply_statistic(
    matrix: FeatureMatrix,
    statistic: str | Module,
    parameters: Mapping[str, Any],
    first: Sequence[str],
    second: Sequence[str],
) -> pd.DataFrame:
    """Compare two sets of runs on the log2 scale. A column that a plugin lacks is left empty."""
    module, values = resolve("statistic", statistic, parameters)
    table = call(module, pd.DataFrame, on_log_scale(matrix), first, second, values)
    return _completed(table, matrix, module)


def apply_linear_model(
    matrix: FeatureMatrix,
    statistic: Module,
    parameters: Mapping[str, Any],
    design: pd.DataFrame,
    contrasts: Sequence[Floats],
) -> list[pd.DataFrame]:
    """Test each contrast of a design, which is runs × coefficients, on the log2 scale."""
    assert statistic.linear_model is not None
    values, design = statistic.validate(parameters), design.loc[list(matrix.runs)]
    tables = list(statistic.linear_model(on_log_scale(matrix), design, contrasts, values))
    if len(tables) != len(contrasts) or not all(isinstance(each, pd.DataFrame) for each in tables):
        raise MscomboError(f"the linear model of {statistic} must return a table for each contrast")
    return [_completed(table, matrix, statistic) for table in tables]


def _completed(table: pd.DataFrame, matrix: FeatureMatrix, module: Module) -> pd.DataFrame:
    if len(table) != len(matrix) or "statistic" not in table:
        raise MscomboError(f"{module} must return a column `statistic`, with a line for each row")
    numbers = ["log2_fold_change", "statistic", "p_value", "fdr"]
    table = table.reset_index(drop=True).reindex(
        columns=list(dict.fromkeys([*numbers, "note", *table.columns]))
    )
    note = table["note"].astype("str").fillna("")
    unexplained = table["statistic"].isna() & (note == "")
    note = note.mask(unexplained, f"{module.name} gave no value")
    return table.astype(dict.fromkeys(numbers, np.float64)).assign(note=note)


def on_log_scale(matrix: FeatureMatrix) -> FeatureMatrix:
    if matrix.log_scale:
        return matrix
    logs = np.log2(np.where(matrix.intensity > 0, matrix.intensity, np.nan))
    return dataclasses.replace(matrix, intensity=logs, log_scale=True)


def resolve(
    kind: Kind, module: str | Module, parameters: Mapping[str, Any]
) -> tuple[Module, Parameters]:
    found = get_module(kind, module) if isinstance(module, str) else module
    if found.kind != kind:
        raise InputError(f"{found} is no {kind}")
    return found, found.validate(parameters)


def applied(module: Module, values: Parameters) -> AppliedModule:
    """The provenance entry of a module, which names the versions of what it runs on."""
    libraries = (
        f"{name} {importlib.metadata.version(name)}" for name in ("mscombo", *module.libraries)
    )
    versions = filter(None, [*libraries, installed_version(module)])
    return AppliedModule(
        kind=module.kind,
        name=module.name,
        version=f"{module.version} ({', '.join(versions)})",
        parameters=values.model_dump(mode="json"),
    )


def call(module: Module, expected: type[Result], *arguments: Any) -> Result:
    installed_version(module)
    result = module.function(*arguments)
    if not isinstance(result, expected):
        raise MscomboError(f"{module} returned {type(result).__name__}, not {expected.__name__}")
    return result


def check_resolution(run: Run, module: Module) -> None:
    if "high-resolution" in module.needs and not run.traits.high_resolution:
        raise UnsuitableDataError(
            f"{module} needs high-resolution data, but the m/z values of {run.name} "
            f"scatter by {run.traits.mz_tolerance_ppm:.0f} ppm"
        )


def _detect_channel(run: Run, module: Module, values: Parameters) -> FeatureList:
    check_resolution(run, module)
    return call(module, FeatureList, run, values)


def _align_part(lists: list[FeatureList], module: Module, values: Parameters) -> FeatureMatrix:
    """Aligners see two or more lists, none of them empty; the rest needs no algorithm."""
    filled = [features for features in lists if len(features)]
    if len(filled) < 2:
        return link_features(lists, [np.full(len(features), -1) for features in lists])
    supplied = [with_attributes(features, module) for features in filled]
    matrix = call(module, FeatureMatrix, supplied, values)
    measured = {name for features in filled for name in features.features}
    derived = {name for features in supplied for name in features.features} - measured
    if derived:  # They must not pass for measurements.
        members = matrix.members.drop(columns=list(derived), errors="ignore")
        matrix = changed(matrix, members=members)
    if set(matrix.runs) != {features.run for features in filled}:
        raise MscomboError(f"{module} returned other runs than it was given")
    return matrix


def _in_order(features: pd.DataFrame) -> pd.DataFrame:
    mz = features["mz"].to_numpy()
    if np.all(np.diff(mz) > 0):
        return features
    if np.all(np.diff(mz[order := np.argsort(mz)]) > 0):  # Far faster than sorting by all keys.
        return features.take(order)
    keys = [features[name].to_numpy() for name in reversed(FEATURE_COLUMNS)]
    order = np.lexsort(keys[-2:])  # The time settles nearly every tie.
    if not np.all((np.diff(mz[order]) > 0) | (np.diff(keys[-2][order]) > 0)):
        order = np.lexsort(keys)
    return features.take(order)
