"""A large XML file in pieces, each of which ends before a tag."""

import re
from collections.abc import Iterator
from pathlib import Path

import mscombo

_SPECTRUM = b"<spectrum "
_BEFORE_SPECTRA = re.compile(rb"<spectrumList\s[^<>]*>\s*(?=<spectrum )")
_DOCUMENT_BYTES = 1 << 19
"""So few that a document unpacks to no more than one spectrum may before it is counted."""


def pieces(plain: Path, tag: bytes, size: int, start: int = 0) -> Iterator[bytes]:
    """The bytes from `start`, cut before a `tag`. A piece over `size` holds no second one."""
    with plain.open("rb") as file:
        wanted = size
        while True:
            file.seek(start)
            block = file.read(wanted)
            cut = block.rfind(tag, 1) if wanted == size else block.find(tag, 1)
            if cut > 0:
                yield block[:cut]
                start, wanted = start + cut, size
            elif len(block) == wanted:
                wanted *= 2
            else:
                yield block
                return


class MzmlParts:
    """An mzML as several small ones, each with the whole header and some of the spectra.

    A cut inside a comment or another element leaves a document that is not well-formed. So if
    all can be parsed, they hold just what the file does.
    """

    def __init__(self, source: mscombo.Source, plain: Path) -> None:
        found = _BEFORE_SPECTRA.search(source.head)
        self._plain, self._header = plain, source.head[: found.end()] if found else b""
        index = b"</indexedmzML>" if source.xml_root == "indexedmzML" else b""
        self._footer = b"</spectrumList></run></mzML>" + index
        self.possible = bool(found) and plain.stat().st_size > 2 * _DOCUMENT_BYTES
        self.last = b""
        """Once `leading` is used up, the last spectrum with the chromatograms and the index."""

    def leading(self) -> Iterator[bytes]:
        """All documents but the last. The first has no spectra."""
        before = b""
        for piece in pieces(self._plain, _SPECTRUM, _DOCUMENT_BYTES, len(self._header)):
            yield b"".join([self._header, before, self._footer])
            before = piece
        self.last = self._header + before
