"""Samples, types, order and batches of a design, and where blanks and QC runs take no part."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mscombo
from mscombo.analysis.diagnosis.diagnose import diagnose
from mscombo.analysis.measures.measuring import measure
from mscombo.files.acquisition import with_run_order
from mscombo.plugins.study_files import write_study

LAB = """run,Condition,Sample type,Sample ID,Injection order,Batch ID,Age,Notes,Notes
b1,,Solvent blank,,1,A,,,
q1,,Pooled QC,pool,2,A,,,
x1,x,sample,s1,3,A,61,=1+1,late
x2,x,,s1,1,B,61,,
y1,y,Sample,s2,2,B,45,,
"""


def study(folder, text, **options):
    (folder / "given.csv").write_text(text)
    return mscombo.read_study(folder / "given.csv", **options)


def fields(design, name):
    return [getattr(each, name) for each in design.injections]


def test_the_usual_synonyms_are_read_and_other_columns_kept(tmp_path, caplog):
    design = study(tmp_path, LAB)
    assert fields(design, "type") == ["blank", "qc", "sample", "sample", "sample"]
    assert fields(design, "sample") == [None, "pool", "s1", "s1", "s2"]
    assert fields(design, "order") == [1, 2, 3, 1, 2]
    assert fields(design, "batch") == list("AAABB")
    assert design.injections[2].columns == {"Age": "61", "Notes": "=1+1", "Notes 2": "late"}
    assert design.groups == {"x": ["x1", "x2"], "y": ["y1"]}
    assert len({*design.injections}) == 5
    assert not caplog.text


@pytest.mark.parametrize("group_by", [None, "age"])
def test_a_written_design_reads_the_same(tmp_path, group_by):
    design = study(tmp_path, LAB, group_by=group_by)
    write_study(design, tmp_path)
    assert mscombo.read_study(tmp_path / "design.tsv").injections == design.injections


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("sample", "plasma plasma plasma plasma", "is in several groups"),
        ("sample", "1 2 1 2", "is in several groups"),
        ("order", "Rodentia Rodentia Primates Primates", "no injection order"),
        ("order", "1 2 1 2", "no injection order"),
        ("type", "liver liver lung lung", "count as samples"),
    ],
)
def test_a_column_with_other_contents_is_only_kept(tmp_path, caplog, heading, cells, warning):
    lines = [f"r{at},{'xxyy'[at]},{cell}" for at, cell in enumerate(cells.split())]
    design = study(tmp_path, "\n".join([f"run,group,{heading}", *lines]))
    assert design.injections == tuple(
        mscombo.Injection(run=f"r{at}", group="xxyy"[at], columns={heading: cell})
        for at, cell in enumerate(cells.split())
    )
    assert warning in caplog.text and "given.csv" in caplog.text


def test_biological_replicates_may_be_numbered_in_each_group(tmp_path):
    design = study(tmp_path, "Run,Condition,BioReplicate\na,x,1\nb,x,1\nc,x,2\nd,y,1\n")
    assert fields(design, "sample") == ["x 1", "x 1", "x 2", "y 1"]


def test_dates_give_the_order(tmp_path):
    text = "run,group,order\na,x,2026-03-02 09:00\nb,x,2026-03-01T23:00\nc,x,2026-03-02 10:30\n"
    assert fields(study(tmp_path, text), "order") == [2, 1, 3]


@pytest.mark.parametrize(
    ("stamps", "order"),
    [
        (["2026-01-01T12:00:00Z", "2026-01-01T12:30:00+01:00"], [2, 1]),
        (["2026-01-01T12:00:00Z", "2026-01-01T12:00:00Z"], [None, None]),
        (["2026-01-01T12:00:00Z", "unknown"], [None, None]),
    ],
)
def test_the_order_falls_back_on_acquisition_times(tmp_path, stamps, order):
    for name, stamp in zip("ab", stamps, strict=True):
        (tmp_path / f"{name}.mzML").write_text(f'<mzML><run id="r"\n startTimeStamp="{stamp}">')
    design = study(tmp_path, "file,group\na.mzML,x\nb.mzML,x\n")
    assert fields(with_run_order(design), "order") == order


def test_real_files_give_their_order(data):
    plasma = mscombo.read_study(data / "plasma-qtof/design-with-blanks.tsv")
    unordered = tuple(each.model_copy(update={"order": None}) for each in plasma.injections[::-1])
    found = with_run_order(dataclasses.replace(plasma, injections=unordered))
    assert fields(found, "order") == fields(plasma, "order")[::-1]
    mice = with_run_order(mscombo.read_study(data / "faahko/design.tsv"))
    order = dict(zip(mice.runs, fields(mice, "order"), strict=True))
    assert order["ko15"] < order["ko16"] < order["ko18"]  # Acquired on 15, 16 and 18 August.


def test_blanks_and_qc_runs_change_no_comparison():
    """Even where they carry the name of a group."""
    random = np.random.default_rng(0)
    lines = [
        mscombo.Injection(run=f"{group}{at}", group=group, level=level)
        for group, level in (("x", 1), ("y", 4))
        for at in range(3)
    ]
    values = 1000 * np.exp(random.normal(0, 0.05, (6, 30)))
    values[3:, :3] *= 4
    rows = pd.DataFrame({"mz": 100 + 10.0 * np.arange(30), "rt": 60.0})
    spikes = rows[:3].assign(name=list("abc"), charge=0, mz_tolerance=0.01, rt_tolerance=5.0)
    plain = mscombo.Study(tuple(lines), spikes)
    lines += [
        mscombo.Injection(run="blank", group="y", type="blank"),
        mscombo.Injection(run="pool", group="x", type="qc"),
    ]
    whole = mscombo.Study(tuple(lines), spikes)
    values = np.vstack([values, np.full(30, np.nan), values.mean(axis=0)])
    matrix = mscombo.FeatureMatrix(rows, whole.runs, values)
    samples = matrix.select_runs(plain.runs)
    assert mscombo.score(matrix, whole) == mscombo.score(samples, plain)
    assert diagnose(matrix, whole, {}) == diagnose(samples, plain, {})
    measures = measure(matrix, whole, {})
    assert (measures.reliable, measures.missing) == (30, 0)
    assert measures.ratio_error == measure(samples, plain, {}).ratio_error
