import dataclasses
import itertools

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.app.kit import KINDS
from tests.commands import install_plugin, mscombo_command


@pytest.mark.parametrize(
    "module", [each for each in mscombo.modules(KINDS) if not each.availability], ids=str
)
def test_every_built_in_conforms(module):
    assert mscombo.check_module(module) == []


def detector(run, parameters):
    top = np.argsort(run.intensity, kind="stable")[-20:]
    rt = np.repeat(run.rt, np.diff(run.offsets))
    columns = {"mz": run.mz[top], "rt": rt[top], "intensity": run.intensity[top]}
    return mscombo.FeatureList(run.name, pd.DataFrame(columns))


def aligner(lists, parameters):
    return mscombo.link_features(lists, [np.round(each.mz * 10).astype(int) for each in lists])


def pipeline(runs, parameters):
    return aligner([apexes(run) for run in runs.values()], parameters)


def apexes(run):
    rt = np.repeat(run.rt, np.diff(run.offsets))
    points = pd.DataFrame({"mz": run.mz, "rt": rt, "intensity": run.intensity})
    highest = points["intensity"].groupby(np.round(run.mz * 10)).idxmax()
    return mscombo.FeatureList(run.name, points.loc[highest].nlargest(200, "intensity"))


def step(matrix, parameters, context):
    return dataclasses.replace(matrix, intensity=2 * matrix.intensity)


def statistic(matrix, first, second, parameters):
    a, b = (matrix.select_runs(runs).intensity.mean(axis=0) for runs in (first, second))
    return pd.DataFrame({"statistic": b - a})


SOUND = {each.__name__: each for each in (detector, aligner, pipeline, step, statistic)}
CALLS = itertools.count(1)


def faults(kind, function=None, **fields):
    declared = {"name": "x", "summary": "Does it.", "function": function or SOUND[kind], **fields}
    return mscombo.check_module(mscombo.Module(kind=kind, **declared))


def features(**columns):
    return lambda found: dataclasses.replace(found, features=found.features.assign(**columns))


def cells(change):
    return lambda matrix: dataclasses.replace(matrix, intensity=change(matrix.intensity))


@pytest.mark.parametrize("kind", KINDS)
def test_sound_modules_pass(kind):
    assert faults(kind) == []


@pytest.mark.parametrize(
    ("kind", "spoil", "fault"),
    [
        ("detector", lambda found: found.features, "valid output: detector x returned DataFrame"),
        ("detector", features(rt=lambda t: t.rt * 60), "valid output: some rt lie outside the run"),
        ("detector", features(mz=lambda t: t.mz * 9), "valid output: some mz lie outside the run"),
        ("detector", features(intensity=0.0), "valid output: some intensities"),
        ("detector", features(rt_min=1e5), "valid output: some rt lie outside their own"),
        ("detector", features(mz_max=1.0), "valid output: some mz lie outside their own"),
        ("detector", lambda f: mscombo.FeatureList("a", f.features[:0]), "valid output: it finds"),
        ("detector", features(intensity=lambda t: next(CALLS)), "deterministic"),
        ("aligner", cells(np.nan_to_num), "valid output: some intensities are not positive"),
        ("aligner", cells(lambda x: x * np.inf), "valid output: some intensities are infinite"),
        ("aligner", cells(lambda x: x * [[1], *[[np.nan]] * (len(x) - 1)]), "valid output: no row"),
        ("aligner", cells(lambda x: x + next(CALLS)), "deterministic"),
        (
            "pipeline",
            lambda m: dataclasses.replace(m, rows=m.rows.assign(rt=m.rows["rt"] / 60)),
            "valid output: hardly any",
        ),
        (
            "aligner",
            lambda m: dataclasses.replace(m, rows=m.rows.assign(rt=np.nan)),
            "valid output: some rows have no",
        ),
        (
            "aligner",
            lambda m: dataclasses.replace(m, members=m.members.assign(rt=m.members.rt + 3)),
            "valid output: some members are not",
        ),
        (
            "aligner",
            lambda m: dataclasses.replace(m, members=pd.concat([m.members] * 2)),
            "valid output: L1_r2 has more members",
        ),
        ("step", cells(lambda x: x * np.nan), "valid output: it leaves no value"),
        ("step", cells(lambda x: x + next(CALLS)), "deterministic"),
        (
            "step",
            lambda m: mscombo.FeatureMatrix(m.rows, list("abcdef"), m.intensity),
            "valid output: it returns runs",
        ),
        ("step", cells(lambda x: x * np.nanmax(x)), "empty input: it raised ValueError"),
        ("statistic", lambda t: t.dropna(), "valid output: it returns"),
        ("statistic", lambda t: t.astype(str), "valid output: it returns no float column"),
        ("statistic", lambda t: t * np.nan, "valid output: `statistic` is NaN"),
        ("statistic", lambda t: 1 / t, "valid output: `statistic` is not larger"),
        ("statistic", lambda t: t * next(CALLS), "deterministic"),
        ("statistic", lambda t: t * t.iloc[0, 0], "empty input: it raised IndexError"),
        ("detector", lambda f: features(height=f.mz.max())(f), "empty input: it raised"),
        (
            "detector",
            lambda f: mscombo.FeatureList("a", f.features.reindex([0]).fillna(1)),
            "empty input: it finds features",
        ),
        ("aligner", lambda m: m.select_rows(np.arange(2)), "empty input: it raised IndexError"),
    ],
)
def test_a_spoiled_result_is_caught(kind, spoil, fault):
    found = faults(kind, lambda *arguments: spoil(SOUND[kind](*arguments)))
    assert any(each.startswith(fault) for each in found), found


@pytest.mark.parametrize(
    ("kind", "touch"),
    [
        ("detector", lambda run: run.intensity.sort()),
        ("detector", lambda run: np.multiply(run.intensity.base, 2, out=run.intensity.base)),
        ("aligner", lambda lists: lists[0].features.insert(0, "seen", True)),
        ("aligner", lambda lists: lists.reverse()),
        ("step", lambda matrix: matrix.rows.insert(0, "seen", True)),
        ("statistic", lambda matrix: matrix.members.pop("charge")),
    ],
)
def test_a_changed_input_is_caught(kind, touch):
    def function(data, *rest):
        result = SOUND[kind](data, *rest)
        touch(data)
        return result

    assert any(each.startswith("input untouched") for each in faults(kind, function))


def linear_model(matrix, design, contrasts, parameters):
    fitted = np.linalg.pinv(design.to_numpy()) @ matrix.intensity
    return [pd.DataFrame({"statistic": np.abs(each @ fitted).max(axis=0)}) for each in contrasts]


def test_a_sound_linear_model_passes():
    assert faults("statistic", linear_model=linear_model) == []


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda tables, design: tables[:1], "must return a table for each contrast"),
        (lambda tables, design: [1 / tables[0], tables[1]], "that differ, in its linear model"),
        (lambda tables, design: [tables[0], tables[1] * np.nan], "linear model's joint test"),
        (lambda tables, design: [each * next(CALLS) for each in tables], "deterministic"),
        (lambda tables, design: design.insert(0, "one", 1.0) or tables, "input untouched"),
        (lambda tables, design: [each * each.iloc[0, 0] ** 0 for each in tables], "empty input"),
    ],
)
def test_a_spoiled_linear_model_is_caught(spoil, fault):
    def spoiled(matrix, design, *rest):
        return spoil(linear_model(matrix, design, *rest), design)

    assert fault in faults("statistic", linear_model=spoiled)[0]


def test_poor_descriptions_are_caught():
    class Poor(mscombo.Parameters):
        bare: int = 1
        low: int = mscombo.parameter(0, "Below its bound.", ge=1)
        wide: int = mscombo.parameter(1, "Tuned past its bound.", le=5, tune=(1, 9))
        backwards: int = mscombo.parameter(1, "Tuned from high to low.", tune=(3, 1))

    found = faults("step", parameters=Poor, summary="")
    for fault, word in zip(found, ["summary", "bare", "low", "wide", "backwards"], strict=True):
        assert fault.startswith("described") and word in fault


def test_the_command_names_the_fault_and_fails(tmp_path):
    source = (
        "import mscombo\n"
        "broken = mscombo.step('broken')(lambda matrix, parameters, context: matrix)\n"
        "@mscombo.hookimpl\n"
        "def mscombo_modules(): return [broken]\n"
    )
    env = install_plugin(tmp_path, "faulty", source)
    finished = mscombo_command("plugin", "check", "broken", env=env, status=1)
    assert finished.stdout.startswith("step broken: FAILED\n  described: ")
