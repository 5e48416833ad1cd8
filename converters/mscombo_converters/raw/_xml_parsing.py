"""Streaming the elements of a raw XML file, and unpacking its arrays within the limit."""

import contextlib
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from lxml import etree

import mscombo

_BLOCK_BYTES = 1 << 20


def elements(file: IO[bytes], *names: str) -> Iterator[tuple[str, Any]]:
    """Each element with one of these names, in any namespace. It is emptied after its turn."""
    tags = [f"{{*}}{name}" for name in names]
    for _, element in etree.iterparse(
        file, tag=tags, resolve_entities=False, huge_tree=True, remove_comments=True
    ):
        yield element.tag.rpartition("}")[2], element
        element.clear()


@contextlib.contextmanager
def naming_damage(source: mscombo.Source) -> Iterator[None]:
    try:
        yield
    except (etree.XMLSyntaxError, ValueError, zlib.error) as error:
        cause = getattr(error, "msg", error)
        raise source.error(f"the file is truncated or damaged ({cause})") from None


def unpacked_blocks(source: mscombo.Source, packed: bytes) -> Iterator[bytes]:
    unpacker, size, rest = zlib.decompressobj(), 0, packed
    while not unpacker.eof:
        block = unpacker.decompress(rest, _BLOCK_BYTES)
        if not block and not unpacker.eof:
            raise ValueError("a compressed array ends early")
        size, rest = size + len(block), unpacker.unconsumed_tail
        source.check_unpacked_size(size, len(packed) - len(rest))
        yield block


def floats(content: bytes, precision: str, *, big_endian: bool) -> np.ndarray:
    if precision not in ("32", "64"):
        raise ValueError(f"an array has the precision {precision!r}")
    return np.frombuffer(content, f"{'>' if big_endian else '<'}f{int(precision) // 8}")


def as_points(mz: np.ndarray, intensity: np.ndarray) -> tuple[mscombo.Floats, mscombo.Floats]:
    with np.errstate(over="ignore", invalid="ignore"):  # Cleaning deals with what is not finite.
        return mz.astype(np.float64), intensity.astype(np.float32)
