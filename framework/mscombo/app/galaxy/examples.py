"""The tests of the tools, on the files that samples.py simulates."""

from mscombo.app.galaxy.tool import Example

AWKWARD = "Bob's run 1; x"
NAMES = (AWKWARD, "low_2", "low_3", "high_1", "high_2", "high_3")
RUNS = {f"{name}.mzML": f"run{number}.mzML.gz" for number, name in enumerate(NAMES, 1)}
LISTS = {name: f"list{number}.tsv" for number, name in enumerate(NAMES, 1)}
BATCHED_RUNS = [
    *(f"L{level}_r{replicate}" for level in (1, 4) for replicate in range(1, 5)),
    *(f"QC_b{batch}_{number}" for batch in (1, 2) for number in range(1, 5)),
    *(f"blank_b{batch}_1" for batch in (1, 2)),
]

_DESIGNED = {"matrix": "matrix.tsv", "design": "design.tsv"}
_STUDY = {"runs": RUNS, "design": "design.tsv"}
_FROM_FILE = {"source": "file", "file": "workflow.toml"}
_PAGE = "Made by mscombo"

EXAMPLES = {
    "detect": [
        Example(
            {
                "detector": {"module": "native", "parameters": {"max_charge": 5}},
                "raw": "run1.mzML.gz",
                "ids": "ids.tsv",
                "matching": {"fdr": 0.05},
            },
            {"features": r'(?s)<FeatureList [^>]*run="run1".*max_charge\W+(value\W+)?5.*sequence'},
            {"features": "xml"},
        )
    ],
    "align": [
        Example(
            {"aligner": {"module": "mzmine-join"}, "lists": LISTS, "to": "tsv"},
            {"result": rf"\t{AWKWARD}\t"},
            {"result": "tabular"},
        )
    ],
    "process": [
        Example(
            {
                **_DESIGNED,
                "steps": [
                    {"step": {"module": "median"}},
                    {"step": {"module": "filtered", "parameters": {"max_missing": 0}}},
                ],
            },
            {"result": r"(?s)median.*filtered.*max_missing\W+(value\W+)?0"},
            {"result": "xml"},
        )
    ],
    "score": [
        Example(
            {**_DESIGNED, "spikes": "spikes.tsv"},
            {"table": r"total\t[1-9]", "details": '"ion_score": [1-9]'},
        )
    ],
    "recommend": [
        Example(
            {"runs": RUNS, "detectors": "native", "aligners": "mzmine-join", "run": True},
            {
                "table": r"\n1\tnative\+mzmine-join\S*\t.*\tok\t",
                "report": "made in silico",
                "best": 'aligner = "mzmine-join"',
                "checks": _PAGE,
            },
            {"matrix": "parquet"},
        )
    ],
    "benchmark": [
        Example(
            {
                **_STUDY,
                "spikes": "spikes.tsv",
                "detectors": "native",
                "aligners": "mzmine-join",
                "steps": "none",
                "changes": {
                    "aligners": [
                        {"aligner": {"module": "mzmine-join", "parameters": {"rt_tolerance": 12}}}
                    ]
                },
            },
            {
                "table": r"\n1\tnative\+mzmine-join\t.*\tok\t",
                "report": _PAGE,
                "best": "rt_tolerance = 12",
                "results": ["native+mzmine-join"],
            },
        )
    ],
    "run": [
        Example(
            {**_STUDY, "searches": {f"{AWKWARD}.tsv": "ids.tsv"}, "workflow": _FROM_FILE},
            {"result": rf'(?s)<run name="{AWKWARD}".*sequence'},
        ),
        Example(
            {**_STUDY, "workflow": {"source": "file", "file": "program.toml"}},
            error="declares external programs",
        ),
        Example(
            {"runs": {"low_2": "run2.mzML.gz"}, "design": "design.tsv", "workflow": _FROM_FILE},
            error=f"names .{AWKWARD}.mzML., but the collection 'Runs' holds 'low_2'",
        ),
    ],
    "spike": [
        Example(
            {**_STUDY, "levels": "1,4", "ions": 3},
            {"spiked_runs": [AWKWARD], "spiked_design": r"\t4(\.0)?\s", "spikes": r"\tmz\t"},
        )
    ],
    "tune": [
        Example(
            {
                **_STUDY,
                "spikes": "spikes.tsv",
                "workflow": {
                    "source": "modules",
                    "detector": {"module": "native"},
                    "aligner": {"module": "mzmine-join"},
                },
                "parameters": "mzmine-join.rt_tolerance",
                "trials": 2,
            },
            {"tuned": 'aligner = "mzmine-join"', "scores": "held_out"},
        )
    ],
    "evaluate": [
        Example(
            {
                "matrices": "proteins.tsv",
                "design": "design.tsv",
                "spikes": "spiked_proteins.tsv",
                "steps": "median,median+zero",
                "statistic": {"module": "welch"},
            },
            {"table": r"\tproteins\tmedian\+zero\t", "report": _PAGE, "tables": ["comparisons"]},
        )
    ],
    "test": [
        Example(
            {**_DESIGNED, "statistic": {"module": "moderated-t"}, "groups": "high,low"},
            {"table": r"high\tlow\t", "report": _PAGE},
        )
    ],
    "profile": [
        Example(
            {"matrix": "matrix.tsv", "design": "series.tsv", "clusters": 2},
            {"table": "cluster", "report": _PAGE, "tables": ["clusters"]},
        )
    ],
    "qc": [Example(_DESIGNED, {"table": "missing", "report": _PAGE, "tables": ["runs"]})],
    "convert": [
        Example({"source": "list1.tsv"}, {"result": "<FeatureList "}, {"result": "xml"}),
        Example({"source": "matrix.tsv", "to": "csv"}, {"result": f"{AWKWARD}"}, {"result": "csv"}),
    ],
    "filter": [
        Example(
            {
                "source": "matrix.tsv",
                "conditions": [{"where": "charge >= 3"}],
                "min_present": "50%",
                "design": "design.tsv",
            },
            {"result": "charge &gt;= 3"},
            {"result": "xml"},
        )
    ],
    "merge": [
        Example(
            {"matrices": "matrix.tsv,other_matrix.tsv", "intersection": True},
            {"result": "<FeatureMatrix ", "figure": "other_matrix"},
        )
    ],
    "eic": [
        Example(
            {"features": "spikes.tsv", "runs": dict(list(RUNS.items())[:2])},
            {"table": AWKWARD, "report": _PAGE},
        )
    ],
}
