"""Results go to standard output, and everything else to standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mscombo.analysis.race.results import Benchmark
    from mscombo.core.model.feature_list import FeatureList
    from mscombo.core.model.feature_matrix import FeatureMatrix

_LEADERS_SHOWN = 12
_RANKING_COLUMNS = [
    "rank",
    "workflow",
    "ion_score",
    "ratio_error",
    "reliable",
    "peaks",
    "missing",
    "seconds",
]


def say(message: str) -> None:
    print(message, file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False))


def print_table(
    header: Sequence[str], lines: Iterable[Sequence[object]], decimals: int = 2
) -> None:
    """Numbers are set to the right. Text is never taken as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[_cell(value, decimals) for value in line] for line in lines]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(header))
    for index, name in enumerate(header):
        numeric = all(line[index][1] for line in cells)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for line in cells:
        table.add_row(*(Text(text) for text, _ in line))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def say_written(data: "FeatureList | FeatureMatrix", path: Path) -> None:
    from mscombo.core.model.feature_list import FeatureList

    if isinstance(data, FeatureList):
        say(f"Wrote {len(data):,} features to {path}")
    else:
        size = f"{len(data):,} rows × {len(data.runs)} runs"
        say(f"Wrote {size}, {data.missing:.0%} missing, to {path}")


def print_ranking(benchmark: "Benchmark") -> None:
    from mscombo.report.certainty import certainty, choice, expected_time
    from mscombo.report.notices import licence_notices

    ranking = benchmark.ranking.dropna(subset="rank").dropna(axis="columns", how="all")
    leaders = min(_LEADERS_SHOWN, sum(each.merit is not None for each in benchmark.results))
    shown = ranking[(ranking["rank"] <= leaders) | ranking["recommended"]]
    table = shown.filter(_RANKING_COLUMNS).astype(object)
    print_table(
        [name.replace("ion_score", "spike-in score").replace("_", " ") for name in table.columns],
        table.where(table.notna(), None).to_numpy().tolist(),
    )
    if len(ranking) > len(shown):
        say(f"… and {len(ranking) - len(shown)} more in {benchmark.folder / 'ranking.tsv'}")
    verdict = choice(benchmark), certainty(benchmark), expected_time(benchmark)
    for text in filter(None, [*benchmark.warnings, *verdict, *licence_notices(benchmark)]):
        say(text)
    causes: dict[tuple[str, str], list[str | None]] = {}
    for each, _ in benchmark.standings[len(ranking) :]:
        causes.setdefault((each.status, each.reason), []).append(each.log)
    for (status, reason), logs in causes.items():
        log = f" (see {benchmark.folder / logs[0]})" if logs[0] else ""
        say(f"{len(logs)} {status}: {reason}{log}")
    say(f"Report: {benchmark.folder / 'report.html'}")


def _cell(value: object, decimals: int) -> tuple[str, bool]:
    if isinstance(value, float):
        return f"{value:,.{decimals}f}", True
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}", True
    return ("", True) if value is None else (str(value), False)
