"""A pass over an mzML for what OpenMS overlooks or takes on trust.

It unpacks arrays of any size, crashes on one that has lost its wrapper, and drops some of the terms
that say what a spectrum is.
"""

import base64
import collections
import contextlib
import io
import re
import zlib
from pathlib import Path
from typing import IO

import numpy as np

import mscombo
from mscombo_converters.raw._pieces import pieces
from mscombo_converters.raw._scan import Kind
from mscombo_converters.raw._xml_parsing import elements, unpacked_blocks

_OVERLOOKED = {
    "MS:1000322": Kind.REACTION,  # charge inversion mass spectrum
    "MS:1000328": Kind.REACTION,  # e/2 mass spectrum
    "MS:1000343": Kind.FRAGMENT,  # product ion spectrum
    "MS:1000617": Kind.OPTICAL,  # wavelength array
    "MS:1000620": Kind.OPTICAL,  # PDA spectrum
    "MS:1000928": Kind.CALIBRATION,  # calibration spectrum
}
# It starts at the colon, which base64 never holds.
_OVERLOOKED_TERM = re.compile(f":1000(?:{'|'.join(term[-3:] for term in _OVERLOOKED)})".encode())
# A shorter array unpacks to 200 MB at most, and is counted once OpenMS has read it.
_LONG_TEXT = 1 << 18
_ARRAY_TAG = re.compile(rb"<binary(DataArray|)[\s/>]")
_BLOCK_BYTES = 1 << 20


def audit(source: mscombo.Source, mzml: Path | bytes) -> dict[str, Kind]:
    """By native id, the kinds of spectra that OpenMS would miss. Damage raises `ValueError`."""
    blocks = [mzml] if isinstance(mzml, bytes) else pieces(mzml, b"<", _BLOCK_BYTES)
    unwrapped, overlooked = np.sum([_search(source, block) for block in blocks], axis=0)
    if unwrapped > 0:
        raise ValueError("a <binary> is outside any <binaryDataArray>")
    if not overlooked:
        return {}
    with io.BytesIO(mzml) if isinstance(mzml, bytes) else mzml.open("rb") as file:
        return _overlooked_kinds(file)


def _search(source: mscombo.Source, block: bytes) -> tuple[int, bool]:
    """How many more arrays than wrappers a piece of mzML has, and if it has an overlooked term.

    It also refuses an array that unpacks too far. All this is much quicker than parsing.
    """
    data = np.frombuffer(block, np.uint8)
    tags = np.flatnonzero(data == ord("<"))
    edges = np.concatenate([[0], tags, [len(data)]])
    for tag in np.flatnonzero(np.diff(edges) >= _LONG_TEXT):
        text = block[edges[tag] : edges[tag + 1]].partition(b"binary>")[2]
        with contextlib.suppress(ValueError, zlib.error):  # It need not be compressed.
            collections.deque(unpacked_blocks(source, base64.b64decode(text)), maxlen=0)
    initials = data.take(tags + 1, mode="clip")
    names = (_ARRAY_TAG.match(block, tag) for tag in tags[initials == ord("b")].tolist())
    unwrapped = sum(-1 if name[1] else 1 for name in names if name)
    return unwrapped, bool(_OVERLOOKED_TERM.search(block))


def _overlooked_kinds(file: IO[bytes]) -> dict[str, Kind]:
    groups: dict[str, Kind] = {}
    spectra: dict[str, Kind] = {}
    for name, element in elements(file, "referenceableParamGroup", "spectrum", "chromatogram"):
        kinds = (
            _OVERLOOKED.get(term.get("accession")) or groups.get(term.get("ref"))
            for term in element.iter("{*}cvParam", "{*}referenceableParamGroupRef")
        )
        if name != "chromatogram" and (kind := max(filter(None, kinds), default=None)):
            (spectra if name == "spectrum" else groups)[element.get("id", "")] = kind
    return spectra
