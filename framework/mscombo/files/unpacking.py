"""Reading a file's bytes without letting a small packed file fill the memory."""

import gzip
import zlib
from collections.abc import Iterator

from mscombo.plugins.format import Source

_CHUNK_BYTES = 1 << 18
_ALWAYS_ALLOWED_BYTES = 64 << 20
_LARGEST_RATIO = 250  # Gzip reaches 1000 only on endless repetition.


def chunks(source: Source) -> Iterator[bytes]:
    """The file's bytes piece by piece, unpacked if it is gzipped."""
    total = 0
    try:
        with source.open() as file:
            while chunk := file.read(_CHUNK_BYTES):
                total += len(chunk)
                check_unpacked_size(source, total)
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise source.error(f"the gzip file is truncated or damaged ({error})") from None


def check_unpacked_size(source: Source, size: int) -> None:
    if size > _ALWAYS_ALLOWED_BYTES and size > _LARGEST_RATIO * source.path.stat().st_size:
        raise source.error(
            f"unpacks to over {_LARGEST_RATIO} times its size; "
            "if you trust it, give it unpacked (a workbook: saved as TSV)"
        )
