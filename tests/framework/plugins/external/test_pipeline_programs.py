"""A small program of our own, from raw files to a table, in a benchmark."""

import dataclasses
import shutil
import sys

import numpy as np
import pytest
import tomli_w

import mscombo
from mscombo.analysis.race.racing import entrants, race
from mscombo.analysis.workflows.grid import Grid
from mscombo.engine.engine import working
from mscombo.plugins.registry import registry

# Sums each run's centroids at the places that a file lists. It heads the runs in its own way.
PROGRAM = """
import array, base64, bisect, os, pathlib, re, sys, time, zlib
mode, folder, output, ppm = sys.argv[1:]
print("at work")
if mode == "crashes": os.abort()
if mode == "hangs": time.sleep(3600)
if mode == "silent": sys.exit()
here = pathlib.Path(__file__).parent
with open(here / "calls", "a") as calls: print(mode, file=calls)
ions = [tuple(map(float, line.split())) for line in open(here / "ions.txt")]
paths = sorted(pathlib.Path(folder).iterdir(), reverse=True)
sums = [[0.0] * len(paths) for _ in ions]
for at, path in enumerate(paths):
    text = path.read_text()
    unpack = zlib.decompress if "zlib" in text else bytes
    blocks = [unpack(base64.b64decode(each)) for each in re.findall("<binary>([^<]*)", text)]
    times = map(float, re.findall('start time" value="(.*?)"', text))
    for now, mzs, heights in zip(times, blocks[::2], blocks[1::2]):
        mzs, heights = array.array("d", mzs), array.array("f", heights)
        for line, (mz, rt) in zip(sums, ions):
            if abs(now - rt) > 15: continue
            low, high = (bisect.bisect(mzs, mz * (1 + side * float(ppm) / 1e6)) for side in (-1, 1))
            line[at] += sum(heights[low:high])
with open(output, "w") as table:
    print("mz,rt", *(path.name for path in paths), sep=",", file=table)
    for ion, line in zip(ions, sums):
        print(*ion, *line, sep=",", file=table)
"""
NOTICE = "It is for non-commercial use only."


@pytest.fixture
def home(tmp_path, monkeypatch):
    entries = {key: each for key, each in registry()._entries.items() if key[0] != "pipeline"}
    monkeypatch.setattr(registry(), "_entries", entries)
    folder = tmp_path / "my tools é"
    folder.mkdir()
    (folder / "program.py").write_text(PROGRAM)
    return folder


def declare(folder, name, **changes):
    declaration = {
        "kind": "pipeline",
        "name": name,
        "summary": "Sums centroids.",
        "needs": ["centroids"],
        "command": [
            sys.executable,
            "-S",
            "{here}/program.py",
            name,
            "{folder}",
            "{output}",
            "{ppm}",
        ],
        "input": {"format": "mzml"},
        "output": {"file": "table.csv"},
        "parameters": {
            "ppm": {
                "description": "P.",
                "from_data": "mz_tolerance_ppm",
                "times": 100,
                "maximum": 20,
            }
        },
    }
    (folder / f"{name}.toml").write_text(tomli_w.dumps(declaration | changes))
    return mscombo.load_program(folder / f"{name}.toml")


def test_a_command_needs_its_runs(home):
    with pytest.raises(mscombo.InputError, match=r"lacks \{inputs\} or \{folder\}"):
        declare(home, "sums", command=["sums", "{ppm}"])


def test_a_program_wins_and_those_that_break_cost_only_their_own_lines(home, small_study):
    study = mscombo.read_study(small_study / "design.tsv", small_study / "spikes.tsv")
    lines = [
        each.model_copy(update={"run": f"--{each.run} 名", "file": home / each.file.name})
        for each in study.injections
    ]
    for old, new in zip(study.injections, lines, strict=True):
        shutil.copy(old.file, new.file)
    study = dataclasses.replace(study, injections=tuple(lines))
    truth = mscombo.read_table(small_study / "truth.tsv")
    ions = dict(zip(truth.numbers("mz"), truth.numbers("reference_rt"), strict=True))
    ions = dict(list(ions.items())[:70])  # The spikes come first.
    (home / "ions.txt").write_text("".join(f"{mz} {rt}\n" for mz, rt in ions.items()))
    declare(home, "sums", notice=NOTICE)
    declare(home, "absent", command=["no-such-tool", "{inputs}", "{ppm}"], install="run `get it`")
    for name in ("crashes", "silent", "hangs"):
        declare(home, name)

    named = {"detectors": "none", "pipelines": "crashes,silent,absent,sums"}
    found = mscombo.benchmark(study, home / "the results", engine=mscombo.Engine(jobs=1), **named)
    ranking = found.ranking.set_index("workflow")
    statuses = {"sums": "ok", "crashes": "failed", "silent": "failed", "absent": "skipped"}
    assert ranking["status"].to_dict() == statuses
    for name, reason in {
        "crashes": "crashed",
        "silent": "without writing",
        "absent": "get it",
    }.items():
        assert reason in ranking.loc[name, "reason"]
    assert "at work" in (found.folder / ranking.loc["crashes", "log"]).read_text()
    assert len(found.results[0].diagnosis.ions) == len(study.spikes)
    assert f"sums: {NOTICE}" in (found.folder / "report.html").read_text(encoding="utf-8")

    with working(mscombo.Engine(jobs=1, timeout=0.5)) as execute:  # All but the hang is cached.
        entries, plan = entrants(study, Grid("none", pipelines="hangs,sums"), {}, {}, execute)
        sums, hangs = race(study, entries, plan, execute, folder=home, p=5, x=1).benchmark.results
    assert (sums.status, hangs.status) == ("ok", "failed") and "after 0.5 s" in hangs.reason

    del registry()._entries["pipeline", "sums"]  # best.toml says where it is declared.
    matrix = mscombo.run(study, found.folder / "best.toml")
    for line in lines:
        run = mscombo.read_run(line.file)
        times = np.repeat(run.rt, np.diff(run.offsets))
        near = [(abs(run.mz / mz - 1) < 2e-5) & (abs(times - rt) <= 15) for mz, rt in ions.items()]
        values = np.nan_to_num(matrix.intensity[matrix.runs.index(line.run)])
        assert values == pytest.approx([run.intensity[each].sum() for each in near], rel=1e-5)
    assert (home / "calls").read_text().split() == ["sums"]
