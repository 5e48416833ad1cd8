"""The lines of an mzTab file of any version: its metadata and its tables."""

import csv
import dataclasses
import io
import re

import pandas as pd

import mscombo
from mscombo_converters.standards._exchange import NOTE, Record, logger, parse_note

_HEADER_OF = {"PRT": "PRH", "PEP": "PEH", "PSM": "PSH", "SML": "SMH", "SMF": "SFH", "SME": "SEH"}
_GAPS = ["", "null", "NULL", "NaN", "nan", "NA"]
_UNIT_ID = re.compile(r"^\w+-(?=sub\[|colunit|\w+-quantification_unit)")  # Before version 1.0.
ABUNDANCE = re.compile(r"(?:[a-z]+_)?abundance_((assay|sub|study_variable)\[\d+\])")


@dataclasses.dataclass
class MzTab:
    metadata: dict[str, str] = dataclasses.field(default_factory=dict)
    note: Record = dataclasses.field(default_factory=dict)
    headers: dict[str, list[str]] = dataclasses.field(default_factory=dict)
    bodies: dict[str, io.BytesIO] = dataclasses.field(default_factory=dict)

    def table(self, header: str) -> pd.DataFrame:
        """A section with its abundances as numbers and all else as text."""
        names, body = self.headers[header], self.bodies[header]
        types = {name: "float64" if ABUNDANCE.fullmatch(name) else "str" for name in names}
        if not body.getbuffer().nbytes:
            return pd.DataFrame(columns=names).astype(types)
        body.seek(0)
        return pd.read_csv(
            body,
            sep="\t",
            names=names,
            dtype=types,
            na_values=_GAPS,
            keep_default_na=False,
            quoting=csv.QUOTE_NONE,
        )


def parse(source: mscombo.Source) -> MzTab:
    """Spectrum matches, often most of a file, are checked but not kept."""
    file, raw = MzTab(), b""
    with source.open() as stream:
        for number, raw in enumerate(stream, 1):
            try:
                _add(file, _decoded(raw).rstrip("\r\n"))
            except ValueError as error:
                raise source.error(f"line {number}: {error}") from None
    if not raw.endswith(b"\n"):
        if file.note:
            raise source.error("the file is truncated in its last line")
        logger.warning(f"{source.path}: the last line has no end; is the file complete?")
    return file


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _add(file: MzTab, line: str) -> None:
    kind, _, rest = line.partition("\t")
    if kind in _HEADER_OF:
        _add_row(file, _HEADER_OF[kind], rest)
    elif kind in _HEADER_OF.values():
        names = [name.strip() for name in rest.rstrip().split("\t")]
        if file.headers.setdefault(kind, names) != names:
            raise ValueError(f"a second {kind} line names other columns")
        file.bodies.setdefault(kind, io.BytesIO())
    elif kind == "MTD":
        key, _, value = rest.partition("\t")
        if "colunit" in key:  # One key serves all columns of a section.
            column, _, value = value.partition("=")
            key = f"{key.strip()} {column}"
        file.metadata[_UNIT_ID.sub("", key.strip())] = value.strip().strip('"')
    elif kind == "COM" and rest.startswith(f"{NOTE}\t"):
        file.note = parse_note(rest.removeprefix(NOTE))
    elif line.strip() and not kind.startswith("COM"):
        raise ValueError(f"{kind[:20]!r} starts no line of mzTab; the file is truncated or damaged")


def _add_row(file: MzTab, header: str, row: str) -> None:
    if header not in file.headers:
        raise ValueError(f"a row comes before its {header} line")
    width, found = len(file.headers[header]), row.count("\t") + 1
    if found > width:  # Spreadsheets pad every line to the widest.
        row, *padding = row.rsplit("\t", found - width)
        found = found if "".join(padding).strip() else width
    if found != width:
        raise ValueError(f"has {found} cells for {width} columns; the file is truncated or damaged")
    if header != "PSH":
        file.bodies[header].write(f"{row}\n".encode())
