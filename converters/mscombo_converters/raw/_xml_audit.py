"""A pass over a raw XML file for what OpenMS overlooks or takes on trust.

OpenMS believes the point counts of mzXML and mzData, and reads past the end of a shorter array.
It unpacks arrays of any size, and crashes on one that has lost its wrapper.
It ignores an mzXML scan's FAIMS voltage and centroid flag, and takes an mzML's wavelengths for m/z.
"""

import base64
import contextlib
import dataclasses
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree

import mscombo
from mscombo_converters.raw._pieces import pieces

_WAVELENGTH_ARRAY = "MS:1000617"
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_BARE_NUMBER = re.compile(r"\s*\d+\.?\d*\s*")
# A shorter array unpacks to 200 MB at most, and is counted once OpenMS has read it.
_LONG_TEXT = 1 << 18
_ARRAY_TAG = re.compile(rb"<binary(DataArray|)[\s/>]")
_BLOCK_BYTES = 1 << 20


@dataclasses.dataclass(frozen=True)
class Remark:
    """What the audit adds to OpenMS's view of one spectrum."""

    skip: bool = False
    scan_filter: str = ""
    faims_voltage: float | None = None
    has_time: bool = True
    centroided: bool | None = None


def audit(source: mscombo.Source, plain: Path, format: str) -> dict[str, Remark]:
    """Remarks by native spectrum id, or an `InputError`. `plain` is the unpacked file."""
    try:
        if format == "mzML":
            return _mzml_remarks(source, plain)
        if format == "mzXML":
            return dict(_mzxml_remarks(source, plain))
        _check_mzdata(source, plain)
    except (etree.XMLSyntaxError, ValueError, zlib.error) as error:
        cause = getattr(error, "msg", error)
        raise source.error(f"the file is truncated or damaged ({cause})") from None
    return {}


def is_unremarkable(source: mscombo.Source, mzml: bytes) -> bool:
    """Whether `audit` would neither refuse this mzML nor remark on it."""
    unwrapped, has_optical = _search(source, mzml)
    return unwrapped <= 0 and not has_optical


def _mzml_remarks(source: mscombo.Source, plain: Path) -> dict[str, Remark]:
    found = [_search(source, block) for block in pieces(plain, b"<", _BLOCK_BYTES)]
    unwrapped, optical = np.sum(found, axis=0)
    if unwrapped > 0:
        raise ValueError("a <binary> is outside any <binaryDataArray>")
    return {name: Remark(skip=True) for name in _optical_spectra(plain)} if optical else {}


def _search(source: mscombo.Source, block: bytes) -> tuple[int, bool]:
    """How many more arrays than wrappers a piece of mzML has, and whether it names wavelengths.

    It also refuses an array that unpacks too far. All this is much quicker than parsing.
    """
    data = np.frombuffer(block, np.uint8)
    tags = np.flatnonzero(data == ord("<"))
    edges = np.concatenate([[0], tags, [len(data)]])
    for tag in np.flatnonzero(np.diff(edges) >= _LONG_TEXT):
        text = block[edges[tag] : edges[tag + 1]].partition(b"binary>")[2]
        with contextlib.suppress(ValueError, zlib.error):  # It need not be compressed.
            _unpacked_size(source, base64.b64decode(text))
    initials = data.take(tags + 1, mode="clip")
    names = (_ARRAY_TAG.match(block, tag) for tag in tags[initials == ord("b")].tolist())
    unwrapped = sum(-1 if name[1] else 1 for name in names if name)
    return unwrapped, _WAVELENGTH_ARRAY.encode() in block


def _optical_spectra(plain: Path) -> Iterator[str]:
    for spectrum in _elements(plain, "spectrum"):
        if spectrum.find(f".//{{*}}cvParam[@accession='{_WAVELENGTH_ARRAY}']") is not None:
            yield spectrum.get("id")


def _elements(plain: Path, tag: str) -> Iterator[Any]:
    with plain.open("rb") as file:
        for _, element in etree.iterparse(
            file, tag=f"{{*}}{tag}", resolve_entities=False, huge_tree=True
        ):
            yield element
            element.clear()


def _mzxml_remarks(source: mscombo.Source, plain: Path) -> Iterator[tuple[str, Remark]]:
    for peaks in _elements(plain, "peaks"):
        scan = peaks.getparent()
        if scan.get("msLevel", "1") not in ("0", "1"):
            continue
        number, time, voltage = map(scan.get, ("num", "retentionTime", "compensationVoltage"))
        layout = peaks.get("contentType") or peaks.get("pairOrder") or "m/z-int"
        if layout != "m/z-int":
            raise source.error(f"scan {number} stores {layout!r}; only m/z-int pairs can be read")
        if time and _BARE_NUMBER.fullmatch(time):
            raise source.error(f"the time of scan {number}, {time}, has no unit (as in PT{time}S)")
        found, stated = _count_values(source, peaks) / 2, int(scan.get("peaksCount", 0))
        # Converters write one pair of zeros into a scan that is empty.
        if found != stated and (found, stated) != (1, 0):
            raise ValueError(f"scan {number} holds {found:g} points, not the {stated} it states")
        remark = Remark(
            scan_filter=scan.get("filterLine", ""),
            faims_voltage=float(voltage) if voltage else None,
            has_time=bool(time),
            centroided=_BOOLEANS.get(scan.get("centroided")),
        )
        yield f"scan={number}", remark


def _check_mzdata(source: mscombo.Source, plain: Path) -> None:
    if next(_elements(plain, "software"), None) is None:  # OpenMS would crash.
        raise ValueError("its description has no <software>")
    for spectrum in _elements(plain, "spectrum"):
        arrays = [spectrum.find(f"{{*}}{kind}ArrayBinary/{{*}}data") for kind in ("mz", "inten")]
        if len({0 if data is None else _count_values(source, data) for data in arrays}) > 1:
            raise ValueError(f"the arrays of spectrum {spectrum.get('id')} differ in length")


def _count_values(source: mscombo.Source, array: Any) -> float:
    packed = base64.b64decode(array.text or "")
    is_zlib = packed and array.get("compressionType") == "zlib"
    size = _unpacked_size(source, packed) if is_zlib else len(packed)
    return size / (8 if array.get("precision") == "64" else 4)


def _unpacked_size(source: mscombo.Source, packed: bytes) -> int:
    unpacker, size, rest = zlib.decompressobj(), 0, packed
    while not unpacker.eof:
        block = unpacker.decompress(rest, _BLOCK_BYTES)
        if not block and not unpacker.eof:
            raise ValueError("a compressed array ends early")
        size, rest = size + len(block), unpacker.unconsumed_tail
        source.check_unpacked_size(size, len(packed) - len(rest))
    return size
