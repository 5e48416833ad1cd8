"""The accuracy of every installed aligner and detector on public data, as Markdown tables.

python benchmarks/accuracy.py DATA_FOLDER [--tables a,b] [--aligners a,b] [--detectors a,b]
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import measures
import numpy as np
import pandas as pd
from harness import add_selection, parser_for, print_table, timed

import mscombo
from mscombo import FeatureList
from mscombo.analysis.quality.lange import alignment_accuracy

Case = tuple[list[FeatureList], pd.DataFrame]
"""Lists and their true groups."""


def module_table(
    title: str, headings: Sequence[str], names: Iterable[str], measure: Callable[[str], list[str]]
) -> None:
    """A line per module. One that declines the data, or fails, says so and the others go on."""

    def line(name: str) -> list[str]:
        try:
            return [f"`{name}`", *measure(name)]
        except mscombo.MscomboError as error:
            status = "skipped" if isinstance(error, mscombo.UnsuitableDataError) else "failed"
            return [f"`{name}`", f"{status}: {error}"]

    print_table(title, headings, map(line, names))


def aligner_table(title: str, cases: Sequence[Case], aligners: Sequence[str]) -> None:
    """Precision, recall and F are means over the cases; the time is their sum."""

    def measure(aligner: str) -> list[str]:
        mscombo.align(cases[0][0][:3], aligner)  # Imports and compilation are not timed.
        figures, total = [], 0.0
        for lists, truth in cases:
            matrix, seconds = timed(partial(mscombo.align, lists, aligner))
            accuracy = alignment_accuracy(matrix, truth)
            figures.append((accuracy.precision, accuracy.recall, accuracy.f))
            total += seconds
        return [*(f"{mean:.3f}" for mean in np.mean(figures, axis=0)), f"{total:.1f}"]

    module_table(title, ["Aligner", "Precision", "Recall", "F", "CPU (s)"], aligners, measure)


def lange_p1(options: argparse.Namespace) -> None:
    folders = sorted((options.data / "lange2008").glob("P1_*"))
    title = f"Lange P1: ion trap, two runs, mean of {len(folders)} fractions"
    aligner_table(title, [measures.read_lange(folder) for folder in folders], options.aligners)


def lange_p2(options: argparse.Namespace) -> None:
    for folder in sorted((options.data / "lange2008").glob("P2_*")):
        title = f"Lange {folder.name}: ion trap, three runs of different days"
        aligner_table(title, [measures.read_lange(folder)], options.aligners)


def lange_m1(options: argparse.Namespace) -> None:
    case = measures.read_lange(options.data / "lange2008/M1")
    aligner_table(f"Lange M1: QTOF, {len(case[0])} runs", [case], options.aligners)


def mssim_aligners(options: argparse.Namespace) -> None:
    folder = options.data / "mssim"
    files = sorted(folder.glob("*.mzML"))
    lists = [mscombo.detect(mscombo.read_run(file), "openms-biosaur2") for file in files]
    truth = measures.detected_truth(lists, measures.mssim_ions(options.data))
    title = f"The `openms-biosaur2` lists of {len(lists)} simulated runs"
    aligner_table(title, [(lists, truth)], options.aligners)
    identified = measures.with_mssim_identities(lists, options.data)
    aligner_table(f"{title}, with identifications", [(identified, truth)], options.aligners)


def bsa_aligners(options: argparse.Namespace) -> None:
    lists, identified = measures.read_bsa_fraction(options.data, "F1")

    def measure(aligner: str) -> list[str]:
        linked = measures.identified_pairs_linked(mscombo.align(lists, aligner), identified)
        return [f"{sum(linked)} of {len(linked)}"]

    title = "BSA fraction F1: Orbitrap, three runs, aligned without their identifications"
    module_table(title, ["Aligner", "Identified pairs linked"], options.aligners, measure)


def bsa_detectors(options: argparse.Namespace) -> None:
    files = sorted((options.data / "bsa").glob("*.mzML"))
    runs = [mscombo.read_run(file) for file in files]
    searches = [measures.bsa_identifications(options.data, run.name) for run in runs]

    def measure(detector: str) -> list[str]:
        mscombo.detect(runs[0], detector)  # Imports and compilation are not timed.
        lists, seconds = timed(lambda: [mscombo.detect(run, detector) for run in runs])
        pairs = list(zip(lists, searches, strict=True))
        found, loosely = (
            np.concatenate([measures.identified_with_feature(*pair, loose) for pair in pairs])
            for loose in (False, True)
        )
        counts = f"{found.sum()} of {len(found)}", str(loosely.sum()), str(sum(map(len, lists)))
        return [*counts, f"{seconds:.1f}"]

    headings = ["Detector", "Identified ions found", "With charge 0", "Features", "CPU (s)"]
    title = f"BSA: Orbitrap, {len(runs)} runs (10 ppm, 60 s, same charge)"
    module_table(title, headings, options.detectors, measure)


def mssim_detectors(options: argparse.Namespace) -> None:
    run = mscombo.read_run(options.data / "mssim/L1_r1.mzML")
    ions = measures.mssim_ions(options.data)

    def measure(detector: str) -> list[str]:
        mscombo.detect(run, detector)  # Imports and compilation are not timed.
        features, seconds = timed(partial(mscombo.detect, run, detector))
        shares = (measures.found_and_true(features, ions, loose) for loose in (False, True))
        cells = [f"{found:.2f} / {true:.2f}" for found, true in shares]
        return [*cells, str(len(features)), f"{seconds:.1f}"]

    headings = ["Detector", "Ions found / features true", "With charge 0", "Features", "CPU (s)"]
    title = "The simulated run L1_r1 (10 ppm, 15 s, same charge)"
    module_table(title, headings, options.detectors, measure)


TABLES = {
    "lange-p1": lange_p1,
    "lange-p2": lange_p2,
    "bsa-aligners": bsa_aligners,
    "lange-m1": lange_m1,
    "mssim-aligners": mssim_aligners,
    "bsa-detectors": bsa_detectors,
    "mssim-detectors": mssim_detectors,
}


def main() -> None:
    parser = parser_for(__doc__, "lange2008", "mssim", "bsa")
    add_selection(parser, "--tables", TABLES)
    add_selection(parser, "--aligners", (each.name for each in mscombo.modules("aligner")))
    add_selection(parser, "--detectors", (each.name for each in mscombo.modules("detector")))
    options = parser.parse_args()
    for table in options.tables:
        TABLES[table](options)


if __name__ == "__main__":
    main()
