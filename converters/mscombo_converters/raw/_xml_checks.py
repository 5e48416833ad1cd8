"""What OpenMS would let pass in a raw XML file, and mscombo must not."""

import re
from xml.parsers import expat

import mscombo

_ROOTS = {"mzML": ("mzML", "indexedmzML"), "mzXML": ("mzXML", "msRun"), "mzData": ("mzData",)}
_REASON = re.compile(r"(?:While loading '.*?': |Parsing error: ')+(.*?)[ .']*$", re.MULTILINE)
_TIME_TERM = re.compile(rb"<[^<>]*\saccession=[\"']MS:1000016[\"'][^<>]*>")
_UNIT = re.compile(rb"unit(?:Accession|Name)=[\"']([^\"']+)")
_SECONDS = {
    1.0: ("uo:0000010", "ms:1000039", "second", "seconds"),
    60.0: ("uo:0000031", "ms:1000038", "minute", "minutes"),
    3600.0: ("uo:0000032", "hour"),
    0.001: ("uo:0000028", "millisecond"),
}


class _RootReachedError(Exception):
    """Stops the parser at the first element."""


def check_prolog(source: mscombo.Source, format: str) -> None:
    """Refuse another root element, and any DTD, whose entities OpenMS would resolve."""

    def refuse_doctype(*declaration: object) -> None:
        raise source.error("has a DTD (<!DOCTYPE>), which raw files never need; it is not read")

    def check_root(name: str, attributes: object) -> None:
        if name not in _ROOTS[format]:
            raise source.error(f"cannot be read as {format}: its root element is <{name}>")
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = check_root
    try:
        with source.open() as stream:
            parser.ParseFile(stream)
    except _RootReachedError:
        return
    except (expat.ExpatError, LookupError) as error:
        raise source.error(f"is truncated, damaged or not {format} ({error})") from None


def parse_failure(source: mscombo.Source, error: RuntimeError) -> mscombo.InputError:
    """OpenMS raises the place in its own code, and prints the reason."""
    reason = _REASON.search("\n".join([*getattr(error, "__notes__", ()), str(error)]))
    detail = f" ({reason[1][:200]})" if reason else ""
    return source.error(f"the file is truncated or damaged{detail}")


def time_factor(source: mscombo.Source) -> float:
    """What turns the times that OpenMS read from an mzML into seconds.

    OpenMS knows minutes by one accession only, and takes every other unit for seconds.
    """
    term = _TIME_TERM.search(source.head)
    units = [unit.decode("latin-1").lower() for unit in _UNIT.findall(term[0])] if term else []
    if not units or "uo:0000031" in units:
        source.unit_read = 60.0 if units else None if term else 1.0
        return 1.0
    for seconds, names in _SECONDS.items():
        if set(units) & set(names):
            source.unit_read = seconds
            return seconds
    raise source.error(f"its scan times are in the unknown unit {units[-1]!r}")
