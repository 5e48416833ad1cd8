"""MS-DIAL's alignment export: attributes, then runs, then the mean and deviation of each class.

Heights or areas are read, whichever were exported, and exports of times or m/z are refused.
Suggested names (`no MS2:`, `low score:`) are not identities.
"""

import numpy as np

import mscombo
from mscombo_converters.common.reading import table_of
from mscombo_converters.results._features import feature_rows, runs_and_cells

_LABELS = ("Class", "File type", "Injection order", "Batch ID")
_STATISTICS = ("Average", "Stdev")
_LAST_ATTRIBUTES = ("MS1 isotopic spectrum", "MS/MS spectrum", "Candidates reference matched")


def recognise(source: mscombo.Source) -> bool:
    view = mscombo.Source(source.path)
    view.table = _table(source)
    return mscombo.Rules.load("msdial").recognises(view)


def read_matrix(source: mscombo.Source) -> mscombo.FeatureMatrix:
    table = _table(source)
    first = _first_run(table)
    runs, cells = runs_and_cells(table, range(first, _end_of_runs(table, first)))
    rows = feature_rows("msdial", table, range(first, len(table.header)))
    source.unit_read = 60.0  # The table may have been opened anew.
    # Its exports of other values have the same layout.
    for name, own in (("m/z values", rows["mz"]), ("times", rows["rt"] / 60)):
        near = np.isclose(cells, own.to_numpy(), rtol=0.02, atol=0.1)[~np.isnan(cells)]
        if len(near) and near.mean() > 0.5:
            raise table.error(f"holds the {name} of the peaks; export their heights or areas")
    return mscombo.FeatureMatrix(rows, runs, cells)


def _table(source: mscombo.Source) -> mscombo.Table:
    """With many runs, a line that describes them can pass for the header."""
    table = table_of(source)
    if table.header[:1] == ["column 1"] and not set(_LABELS).isdisjoint(table.header):
        starts = (row for row, cell in enumerate(table.text(0)[:20]) if cell == "Alignment ID")
        if (row := next(starts, None)) is not None:
            return mscombo.read_table(source.path, header_line=int(table.lines[row]))
    return table


def _first_run(table: mscombo.Table) -> int:
    """The labels of the upper lines stand above the last attribute."""
    labels = [row.index(each) for row in table.preamble for each in _LABELS if each in row]
    last = labels[:1] or [at for at, each in enumerate(table.header) if each in _LAST_ATTRIBUTES]
    if not last:
        raise table.error(
            "lacks both the lines above the header and the column 'MS/MS spectrum', "
            "which show where the runs of MS-DIAL begin; give the export as it was written"
        )
    return max(last) + 1


def _end_of_runs(table: mscombo.Table, first: int) -> int:
    """The last upper line marks the statistics. Without it, they show as classes named twice."""
    above = table.preamble[-1] if table.preamble else []
    marked = [at for at, cell in enumerate(above) if at >= first and cell in _STATISTICS]
    if marked:
        return marked[0]
    end = len(table.header)
    if any(above[first:]):  # A column that somebody has added has nothing above it.
        end = min(end, max(at for at, cell in enumerate(above) if cell) + 1)
    names = table.header[first:end]
    repeats = (n for n in range(len(names) // 2, 0, -1) if names[-n:] == names[-2 * n : -n])
    return end - 2 * next(repeats, 0)
