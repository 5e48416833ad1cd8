"""Tables that fit no format as they are: those that R has headed anew, and near misses.

R turns `LFQ intensity a` into `LFQ.intensity.a`. If no format fits even so, the message names the
nearest one and the columns that it lacks.
"""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence

from mscombo.core.errors import InputError
from mscombo.core.model.run_names import as_r_name
from mscombo.core.wording import listed
from mscombo.files.format import Content, Format, Source
from mscombo.files.rules.definition import RUN, Definition, built_in_files, read_definition
from mscombo.files.rules.naming import fits, wildcard_text
from mscombo.files.tables.headings import is_known

_R_NAME = re.compile(r"[\w.]+|column \d+")
_read_definition = functools.cache(read_definition)


def resaved_format(source: Source, formats: Iterable[Format]) -> Format | None:
    """The format that claims the table once R's changes to its headings are undone."""
    if source.table is None or not _are_r_names(source.table.header):
        return None
    for each in formats:
        view = Source(source.path)
        view.table = source.table
        if each.recognise and restore_headings(view, each) and each.recognise(view):
            return each
    return None


def restore_headings(source: Source, format: Format) -> bool:
    """Turn `LFQ.intensity.a` back into what the format's rules expect. Says if any changed."""
    definition = _definition_of(format)
    if definition is None or source.table is None or not _are_r_names(source.table.header):
        return False
    # Whole headings first, and then `* MaxLFQ Intensity` before `* Intensity`.
    patterns = sorted(set(_headings(definition)), key=lambda each: (RUN in each, -len(each), each))
    changed = {each: _in_r(each) for each in patterns}
    header = [_original(heading, changed) for heading in source.table.header]
    if header == source.table.header:
        return False
    source.table = source.table.with_header(header)
    return True


def unrecognised(source: Source, formats: Sequence[Format], wanted: Content | None) -> InputError:
    """The error about a file that none of these formats claims."""
    formats = [each for each in formats if not wanted or wanted in each.holds]
    what = f"XML with the root <{source.xml_root}>" if source.xml_root else "its content"
    cause = f"{what} is in no format that mscombo reads here"
    header = source.table.header if source.table else []
    nearest = near_miss(source, formats)
    if not nearest and len(header) > 1 and wanted in (None, "list", "matrix"):
        nearest = "; the nearest format is the plain table, which needs 'mz' and 'rt', or 'protein'"
    if nearest:
        return source.error(f"{cause}{nearest}; its columns are {listed(header)}")
    return source.error(f"{cause} ({listed(each.name for each in formats)})")


def near_miss(source: Source, formats: Iterable[Format]) -> str:
    """For a message: the format of which the table has most marks, and those that it lacks."""
    header = source.table.header if source.table else []
    misses = []
    for each in formats:
        definition = _definition_of(each) if each.recognise and header else None
        for signature in definition.signatures if definition else ():
            present = [
                mark
                for mark in signature
                if any(fits(mark, heading) or fits(_in_r(mark), heading) for heading in header)
            ]
            lacking = [mark for mark in signature if mark not in present]
            telling = list(filter(_is_telling, present))
            if telling and 0 < len(lacking) <= len(present):
                misses.append((len(lacking) / len(signature), -len(telling), each.name, lacking))
    if not misses:
        return ""
    *_, name, lacking = min(misses)
    return f"; the nearest format is {name}, for which it lacks {listed(map(repr, lacking))}"


def _is_telling(mark: str) -> bool:
    """Any table may have `mz` or `Accession`."""
    return RUN not in mark and (" " in mark or not is_known(mark))


def _definition_of(format: Format) -> Definition | None:
    """The built-in rules of a format, or of one like `maxquant-raw` that is a variant of it."""
    files = built_in_files()
    path = files.get(format.name) or files.get(format.name.rpartition("-")[0])
    return _read_definition(path) if path else None


def _headings(definition: Definition) -> Iterator[str]:
    rules = (*definition.attributes, *definition.of_runs)
    for formula in (*(rule.formula for rule in rules), *(each for each, _ in definition.drops)):
        yield from formula.columns.values() if formula else ()
    for columns in (*definition.signatures, *(rule.columns for rule in rules), definition.ignored):
        yield from columns


def _are_r_names(header: Sequence[str]) -> bool:
    return all(map(_R_NAME.fullmatch, header)) and any("." in each for each in header)


@functools.cache
def _in_r(pattern: str) -> str:
    before, run, after = pattern.partition(RUN)
    return (before and as_r_name(before)) + run + re.sub(r"[^\w.]", ".", after)


def _original(heading: str, in_r: dict[str, str]) -> str:
    for pattern, changed in in_r.items():
        if fits(changed, heading):
            run = wildcard_text(changed, heading) if RUN in pattern else ""
            return heading if changed == pattern else pattern.replace(RUN, run or "")
    return heading
