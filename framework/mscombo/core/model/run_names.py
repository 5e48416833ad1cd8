"""Finding the runs of a design among those of a matrix that another program named."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import PureWindowsPath

from mscombo.core.errors import InputError
from mscombo.core.model.feature_matrix import FeatureMatrix, changed
from mscombo.core.model.samples import study_of_matrix
from mscombo.core.model.study import Study, run_name
from mscombo.core.wording import listed

logger = logging.getLogger("mscombo")

_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?|[+-]$|\+")

Words = tuple[str, ...]


def with_design_names(matrix: FeatureMatrix, study: Study) -> FeatureMatrix:
    """The matrix with its runs called as in the design. Runs that it does not list stay.

    The design's names, its files' names and each `alias` column are tried, each as a whole, so
    a few like names never settle it. Failing that, names may differ as R or a spreadsheet changes
    them, or by words that every run has, as `UPS1_50amol_R1` does from `50amol_1`; that is
    reported. A matrix in which roll-up has combined the fractions stays as it is; its design is
    `study_of_matrix`.
    """
    found = design_runs_among(matrix.runs, study)
    if not found:
        if study_of_matrix(matrix, study) is not study:
            return matrix
        raise _unmatched(matrix, study)
    if len(found) > 1:
        run, *rivals = next(
            each for each in zip(study.runs, *sorted(found), strict=True) if len(set(each[1:])) > 1
        )
        raise InputError(
            f"{study.source}: run {run!r} could be {' or '.join(map(repr, sorted(set(rivals))))} "
            "of the matrix; keep only one of the columns 'run', 'file' and 'alias' that name its "
            "runs, and spell the names as it does"
        )
    exact = found <= set(_namings(study))
    new = dict(zip(found.pop(), study.runs, strict=True))
    if all(old == name for old, name in new.items()):
        return matrix
    if not exact:
        old, name = next(pair for pair in new.items() if pair[0] != pair[1])
        logger.warning(
            f"{study.source}: took the matrix's run {old!r} for {name!r}, and the others likewise; "
            "if that is wrong, give the matrix's names in a column 'alias'"
        )
    taken = set(study.runs)
    new |= {run: f"{run} (not in the design)" for run in taken - set(new) if run in matrix.runs}
    runs = [new.get(run, run) for run in matrix.runs]
    members = matrix.members.assign(run=matrix.members["run"].cat.rename_categories(runs))
    return changed(matrix, runs=runs, members=members)


def with_design_runs(matrix: FeatureMatrix, study: Study) -> FeatureMatrix:
    """As `with_design_names`, without the other runs, which would sway a normalisation."""
    matrix = with_design_names(matrix, study)
    wanted = set(study_of_matrix(matrix, study).runs)
    if others := [run for run in matrix.runs if run not in wanted]:
        logger.warning(f"{study.source}: does not list {listed(others)}; these runs are left out")
        return matrix.select_runs([run for run in matrix.runs if run in wanted])
    return matrix


def design_runs_among(runs: Sequence[str], study: Study) -> set[Words]:
    """Each way to find all runs of the design among these, by the closest fit that gives any."""
    namings = list(_namings(study))
    for fit in (_same, _respelt, _alike):
        found = {each for names in namings for each in fit(names, runs)}
        if found := {names for names in found if len(set(names)) == len(names)}:
            return found
    return set()


def fitting(pattern: str, names: Sequence[str]) -> list[str]:
    """The names that fit a pattern, in which only `*` is special."""
    return [name for name in names if fnmatchcase(name, re.sub(r"[\[?]", r"[\g<0>]", pattern))]


def as_r_name(name: str) -> str:
    """A heading after R's `make.names`: `5 fmol-1` gives `X5.fmol.1`."""
    prefix = "" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X"
    return prefix + re.sub(r"[^\w.]", ".", name)


def _namings(study: Study) -> Iterator[Words]:
    """Each way in which the design names its runs. Where one has a gap, the run's name counts."""
    lines = study.injections
    yield tuple(study.runs)
    # Our own matrices use the runs' names, even where these are other runs' files.
    files = tuple(run_name(each.file) if each.file else each.run for each in lines)
    if all(
        file == each.run or file not in study.runs for file, each in zip(files, lines, strict=True)
    ):
        yield files
    for column in range(max((len(each.aliases) for each in lines), default=0)):
        yield tuple("".join(each.aliases[column : column + 1]) or each.run for each in lines)


def _same(names: Sequence[str], runs: Sequence[str]) -> Iterator[Words]:
    if set(names) <= set(runs):
        yield tuple(names)


def _respelt(names: Sequence[str], runs: Sequence[str]) -> Iterator[Words]:
    """The runs that are the names as files, as R heads them, or as a spreadsheet's numbers."""

    def unpadded(name: str) -> str:
        return name.lstrip("0") if name.isdigit() else name

    spelt = defaultdict(set)
    for run in runs:
        is_file = run_name(run) != run
        spelt[unpadded(run_name(PureWindowsPath(run).name) if is_file else run)].add(run)
    choices = [spelt[unpadded(name)] | spelt[as_r_name(name)] for name in names]
    if all(len(each) == 1 for each in choices):
        yield tuple(each.pop() for each in choices)


def _alike(names: Sequence[str], runs: Sequence[str]) -> Iterator[Words]:
    """The runs that equal the names, once one side has lost words that all of its names have."""
    ours, theirs = list(map(_words, names)), list(map(_words, runs))
    if len(ours) < 2 or len(theirs) < 2:
        return
    for longer, shorter, flipped in ((theirs, ours, False), (ours, theirs, True)):
        shared = Counter(longer[0])
        for words in longer:
            shared &= Counter(words)
        fits: dict[Words, list[list[str]]] = {}
        for long_index, words in enumerate(longer):
            for short_index, part in enumerate(shorter):
                extra = _beyond(words, part)
                if extra is not None and Counter(extra) <= shared:
                    name, run = (long_index, short_index) if flipped else (short_index, long_index)
                    fits.setdefault(extra, [[] for _ in names])[name].append(runs[run])
        for choices in fits.values():
            if all(len(each) == 1 for each in choices):
                yield tuple(each[0] for each in choices)


def _words(name: str) -> Words:
    return tuple(_WORD.findall(name.casefold()))


def _beyond(words: Words, part: Words) -> Words | None:
    """The other words, sorted, if `part` is among `words` in its order."""
    rest = iter(words)
    if not part or not all(word in rest for word in part):
        return None
    return tuple(sorted((Counter(words) - Counter(part)).elements()))


def _unmatched(matrix: FeatureMatrix, study: Study) -> InputError:
    absent = [run for run in study.runs if run not in matrix.runs]
    return InputError(
        f"{study.source}: names runs that the matrix does not have: {listed(absent)}; "
        f"the matrix has {listed(matrix.runs)}. If it calls them otherwise, add a column "
        "'alias' to the design with the matrix's name for each run"
    )
