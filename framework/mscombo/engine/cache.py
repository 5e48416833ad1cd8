"""Finished tasks on disk, by key. An entry appears whole or not at all, and is checked on use."""

import contextlib
import hashlib
import json
import math
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mscombo.core.errors import InputError, MscomboError
from mscombo.core.folders import user_folder
from mscombo.engine.task import KEY_LENGTH, Outcome
from mscombo.files.folder import remove_abandoned, scratch_in

_MANIFEST = "manifest.json"
_KEY = re.compile(f"[0-9a-f]{{{KEY_LENGTH}}}")
_NOTE = "mscombo-note-"
_DEFAULT_LIMIT = 50.0
_ALWAYS_HASHED = 1 << 18  # Bytes. A small file can change twice within a tick of the file clock.


class Cache:
    """Several processes and machines may share one. Its `limit` is in gigabytes."""

    def __init__(
        self, folder: str | os.PathLike[str] | None = None, limit: float | None = None
    ) -> None:
        chosen = folder or os.environ.get("MSCOMBO_CACHE") or user_folder("results")
        self.folder = Path(chosen).absolute()
        self.limit = limit or _usual_limit()
        self._entries = self.folder / "entries"

    def get(self, key: str) -> Outcome | None:
        """The stored outcome, unless there is none or it is damaged."""
        entry = self._entries / key
        try:
            manifest = json.loads((entry / _MANIFEST).read_bytes())
            if manifest["checksums"] != _checksums(entry, manifest["outcome"]):
                return None
            return Outcome(folder=entry, **manifest["outcome"])
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, key: str, filled: Path, outcome: Outcome) -> Outcome:
        """Move a filled scratch folder into place."""
        kept = {
            name: getattr(outcome, name)
            for name in ("status", "seconds", "reason", "warnings", "notes")
        }
        manifest = {"outcome": kept, "checksums": _checksums(filled, kept)}
        (filled / _MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
        entry = self._entries / key
        self._entries.mkdir(exist_ok=True)
        if entry.exists() and not self.get(key):
            self._discard(key)
        try:
            filled.rename(entry)
        except OSError:
            if not entry.exists():  # Otherwise another process was quicker, with the same result.
                raise
        return Outcome(folder=entry, **kept)

    def scratch(self) -> contextlib.AbstractContextManager[Path]:
        """An empty folder on the cache's file system."""
        return scratch_in(self.folder)

    def size(self, key: str) -> int:
        """The bytes of an entry; 0 if there is none."""
        try:
            return sum(file.stat().st_size for file in _files(f"{self._entries}/{key}"))
        except OSError:
            return 0

    def sizes(self) -> dict[str, int]:
        """The bytes of every entry. Entries do not change, so each is measured only once."""
        noted = self.read_note("sizes")
        sizes = {
            key: size if isinstance(size := noted.get(key), int) and size > 0 else self.size(key)
            for key in self._keys()
        }
        if sizes != noted:
            self.write_note("sizes", sizes)
        return sizes

    def usage(self) -> dict[str, Any]:
        """The `folder`, the number of `entries`, their `bytes`, and the `limit` in bytes."""
        sizes = self.sizes()
        return {
            "folder": str(self.folder),
            "entries": len(sizes),
            "bytes": sum(sizes.values()),
            "limit": round(self.limit * 1e9) if math.isfinite(self.limit) else None,
        }

    def mark_used(self, keys: Iterable[str]) -> None:
        for key in keys:
            with contextlib.suppress(OSError):
                os.utime(self._entries / key)

    def last_used(self, key: str) -> float:
        try:
            return os.path.getmtime(f"{self._entries}/{key}")  # noqa: PTH204 (Path is far slower.)
        except OSError:
            return 0.0

    def move_out(self, key: str, folder: Path) -> bool:
        """Take an entry away in one step, and say whether it is gone."""
        try:
            (self._entries / key).rename(folder / key)
        except OSError as error:
            return isinstance(error, FileNotFoundError)
        return True

    def clear(self) -> None:
        """Remove every result. Whatever else a user keeps in the folder stays."""
        remove_abandoned(self.folder)
        for key in self._keys():
            self._discard(key)
        for note in self.folder.glob(f"{_NOTE}*"):
            note.unlink(missing_ok=True)

    def read_note(self, name: str) -> dict[str, Any]:
        """A note holds only what can be found out again, so a damaged one counts as empty."""
        try:
            return dict(json.loads((self.folder / f"{_NOTE}{name}").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def write_note(self, name: str, content: dict[str, Any]) -> None:
        with contextlib.suppress(MscomboError), self.scratch() as scratch:
            (scratch / name).write_text(json.dumps(content), encoding="utf-8")
            (scratch / name).replace(self.folder / f"{_NOTE}{name}")

    def _keys(self) -> list[str]:
        try:
            return list(filter(_KEY.fullmatch, os.listdir(self._entries)))  # noqa: PTH208
        except OSError:
            return []

    def _discard(self, key: str) -> None:
        with self.scratch() as discarded, contextlib.suppress(FileNotFoundError):
            (self._entries / key).rename(discarded / key)


def _usual_limit() -> float:
    if not (text := os.environ.get("MSCOMBO_CACHE_LIMIT")):
        return _DEFAULT_LIMIT
    with contextlib.suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise InputError(f"MSCOMBO_CACHE_LIMIT must be a number of gigabytes above 0, not {text!r}")


def _files(folder: str) -> Iterator[os.DirEntry[str]]:
    for each in list(os.scandir(folder)):
        if each.is_dir(follow_symlinks=False):
            yield from _files(each.path)
        elif each.is_file():
            yield each


def _checksums(entry: Path, outcome: object) -> dict[str, str]:
    checksums = {"": hashlib.sha256(json.dumps(outcome).encode()).hexdigest()}
    for file in _files(str(entry)):
        if file.name != _MANIFEST:
            checksums[Path(file.path).relative_to(entry).as_posix()] = _digest(Path(file.path))
    return checksums


_digests: dict[tuple[int, ...], str] = {}


def _digest(path: Path) -> str:
    """A process hashes a large file once, until it is written to or replaced."""
    status = path.stat()
    if status.st_size <= _ALWAYS_HASHED:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    state = status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    if state not in _digests:
        with path.open("rb") as file:
            _digests[state] = hashlib.file_digest(file, "sha256").hexdigest()
    return _digests[state]
