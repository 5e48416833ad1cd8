"""Finished tasks on disk, by key. An entry appears whole or not at all, and is checked on use."""

import contextlib
import hashlib
import json
import os
from pathlib import Path
from typing import Any

from mscombo.core.folders import user_folder
from mscombo.engine.task import KEY_LENGTH, Outcome
from mscombo.files.folder import remove_abandoned, scratch_in

_MANIFEST = "manifest.json"


class Cache:
    """Several processes and machines may share one."""

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        chosen = folder or os.environ.get("MSCOMBO_CACHE") or user_folder("results")
        self.folder = Path(chosen).absolute()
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

    def size(self, key: str) -> int:
        """The bytes of an entry; 0 if there is none."""
        files = (self._entries / key).rglob("*")
        return sum(file.stat().st_size for file in files if file.is_file())

    def scratch(self) -> contextlib.AbstractContextManager[Path]:
        """An empty folder on the cache's file system."""
        return scratch_in(self.folder)

    def usage(self) -> dict[str, Any]:
        """The `folder`, the number of `entries` and their `bytes`."""
        entries = self._all_entries()
        sizes = (
            file.stat().st_size for each in entries for file in each.rglob("*") if file.is_file()
        )
        return {"folder": str(self.folder), "entries": len(entries), "bytes": sum(sizes)}

    def clear(self) -> None:
        """Remove every result. Whatever else a user keeps in the folder stays."""
        remove_abandoned(self.folder)
        for entry in self._all_entries():
            self._discard(entry)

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
            self._discard(entry)
        try:
            filled.rename(entry)
        except OSError:
            if not entry.exists():  # Otherwise another process was quicker, with the same result.
                raise
        return Outcome(folder=entry, **kept)

    def _all_entries(self) -> list[Path]:
        return list(self._entries.glob("[0-9a-f]" * KEY_LENGTH))

    def _discard(self, entry: Path) -> None:
        with self.scratch() as discarded, contextlib.suppress(FileNotFoundError):
            entry.rename(discarded / entry.name)


def _checksums(entry: Path, outcome: object) -> dict[str, str]:
    checksums = {"": hashlib.sha256(json.dumps(outcome).encode()).hexdigest()}
    for path in sorted(entry.rglob("*")):
        if path.is_file() and path.name != _MANIFEST:
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            checksums[path.relative_to(entry).as_posix()] = digest
    return checksums
