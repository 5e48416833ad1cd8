"""Reading a file's bytes without letting a small packed file fill the memory."""

import gzip
import io
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mscombo.core.errors import InputError

_CHUNK_BYTES = 1 << 18


def open_gzip(path: Path, check_size: Callable[[int, int], None]) -> io.BufferedReader:
    """The unpacked bytes. Damage raises `InputError`, and `check_size` sees both positions."""
    return io.BufferedReader(_Unpacker(path, check_size), _CHUNK_BYTES)


class _Unpacker(io.RawIOBase):
    def __init__(self, path: Path, check_size: Callable[[int, int], None]) -> None:
        self._path, self._check_size = path, check_size
        self._packed = path.open("rb")
        self._file = gzip.GzipFile(fileobj=self._packed)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count: int = self._checked(self._file.readinto, memoryview(buffer)[:_CHUNK_BYTES])
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position: int = self._checked(self._file.seek, offset, whence)
        return position

    def close(self) -> None:
        self._file.close()
        self._packed.close()
        super().close()

    def _checked(self, action: Callable[..., Any], *arguments: Any) -> Any:
        try:
            result = action(*arguments)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            cause = f"the gzip file is truncated or damaged ({error})"
            raise InputError(f"{self._path}: {cause}") from None
        self._check_size(self._file.tell(), self._packed.tell())
        return result
