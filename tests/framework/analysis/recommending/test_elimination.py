import mscombo
from mscombo.analysis.race.verdict import ranked
from mscombo.analysis.recommending.elimination import eliminated

STUDY = mscombo.Study(tuple(mscombo.Injection(run=run, group="QC") for run in "abc"))


def dropped(reliable, seconds=None):
    results = [
        mscombo.WorkflowResult(
            name=name,
            workflow=mscombo.Workflow.parse(name),
            status="ok",
            seconds=seconds and seconds[name],
            measures=mscombo.Measures(ratio_error=None, reliable=n, peaks=1, missing=0, rows=2000),
        )
        for name, n in reliable.items()
    ]
    return eliminated(ranked(results), STUDY)


def test_the_clearly_behind_and_the_clearly_bad_are_dropped():
    counts = {"native": 1000, "warp2d": 900, "proteios": 800, "superhirn": 750, "openms-kd": 100}
    assert dropped({f"native+{name}": count for name, count in counts.items()}) == {
        "native+superhirn": "it was clearly behind",
        "native+openms-kd": "it has 100 reliable peaks, where another has 1,000",
    }


def test_among_equals_each_detector_keeps_a_place_whatever_its_time():
    aligners = ["native", "warp2d", "proteios", "superhirn", "openms-kd", "openms-qt"]
    counts = {f"native+{name}": 1000 - at for at, name in enumerate(aligners)}
    counts["mzmine+native"] = 980
    slow = {name: 1000.0 if name != "native+openms-qt" else 1.0 for name in counts}
    assert set(dropped(counts, slow)) == {"native+openms-kd", "native+openms-qt"}
    assert "only 5 places" in dropped(counts)["native+openms-qt"]
