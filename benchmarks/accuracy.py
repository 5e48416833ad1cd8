"""The accuracy of every installed aligner and detector, as two Markdown tables.

python benchmarks/accuracy.py DATA_FOLDER [--tables a,b] [--aligners a,b] [--detectors a,b]
"""

import argparse
from collections.abc import Callable, Iterable, Sequence

import measures
import numpy as np
from harness import add_selection, parser_for, print_table

import mscombo
from mscombo.analysis.quality.lange import alignment_accuracy

LANGE = ("P1", "P2_000", "P2_080", "M1")
"""P1 is the mean over its six fractions."""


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


def aligners(options: argparse.Namespace) -> None:
    folders = (sorted((options.data / "lange2008").glob(f"{name}*")) for name in LANGE)
    sets = [list(map(measures.read_lange, each)) for each in folders]
    bsa, identified = measures.read_bsa_fraction(options.data, "F1")

    def measure(aligner: str) -> list[str]:
        def f(lists, truth) -> float:
            return alignment_accuracy(mscombo.align(lists, aligner), truth).f

        means = (np.mean([f(*case) for case in cases]) for cases in sets)
        linked = measures.identified_pairs_linked(mscombo.align(bsa, aligner), identified)
        return [*(f"{mean:.3f}" for mean in means), f"{sum(linked)} of {len(linked)}"]

    module_table("F of the aligners", ["Aligner", *LANGE, "`bsa`"], options.aligners, measure)


def detectors(options: argparse.Namespace) -> None:
    runs = [mscombo.read_run(file) for file in sorted((options.data / "bsa").glob("*.mzML"))]
    searches = [measures.bsa_identifications(options.data, run.name) for run in runs]
    simulated = mscombo.read_run(options.data / "mssim/L1_r1.mzML")
    ions = measures.mssim_ions(options.data)

    def measure(detector: str) -> list[str]:
        """In brackets, a feature without a charge matches too."""
        lists = [mscombo.detect(run, detector) for run in runs]
        pairs = list(zip(lists, searches, strict=True))
        found, loosely = (
            np.concatenate([measures.identified_with_feature(*pair, loose) for pair in pairs])
            for loose in (False, True)
        )
        features = mscombo.detect(simulated, detector)
        shares = (measures.found_and_true(features, ions, loose) for loose in (False, True))
        return [
            f"{found.sum()} ({loosely.sum()}) of {len(found)}",
            f"{sum(map(len, lists)):,}",
            *(f"{strict:.2f} ({loose:.2f})" for strict, loose in zip(*shares, strict=True)),
        ]

    headings = ["Detector", "`bsa`: ions found", "Features", "`mssim`: ions found", "Features true"]
    module_table("The detectors", headings, options.detectors, measure)


TABLES = {"aligners": aligners, "detectors": detectors}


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
