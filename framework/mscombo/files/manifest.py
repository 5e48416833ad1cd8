"""The record of what a simulation wrote, by which a later one tells those files from the user's."""

import contextlib
import json
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic import BaseModel, JsonValue, ValidationError

from mscombo._version import __version__
from mscombo.core.errors import InputError
from mscombo.core.model.study import Study
from mscombo.files.atomic import check_writable, write_error, write_text
from mscombo.files.byte_source import input_file

MANIFEST = "simulation.json"
SPIKING = "in-silico-spike.json"


class _Manifest(BaseModel):
    mscombo: str
    settings: dict[str, JsonValue]
    sha256: dict[str, str]


def is_simulated(study: Study) -> bool:
    return _lies_beside(study, MANIFEST)


def is_spiked_in_silico(study: Study) -> bool:
    return _lies_beside(study, SPIKING)


def _lies_beside(study: Study, record: str) -> bool:
    return all(each.file and each.file.with_name(record).exists() for each in study.injections)


@contextlib.contextmanager
def replacing_simulation(
    folder: Path, names: Sequence[str], settings: BaseModel, record: str = MANIFEST
) -> Iterator[Path]:
    """Yield a scratch folder, whose files `names` then replace any earlier simulation.

    `record` names the manifest, so that each kind of simulation replaces only its own files.
    """
    check_writable(folder / record)
    try:
        earlier = _unchanged_files(folder, record)
        for path in (folder / name for name in (*names, record)):
            if path not in earlier and (path.exists() or path.is_symlink()):
                raise InputError(
                    f"{path}: would be overwritten, and is not as an earlier simulation left it; "
                    "move it or choose another folder"
                )
        with tempfile.TemporaryDirectory(prefix=".simulating-", dir=folder) as name:
            scratch = Path(name)
            yield scratch
            manifest = _Manifest(
                mscombo=__version__,
                settings=settings.model_dump(mode="json", exclude_defaults=True),
                sha256={name: input_file(scratch / name).sha256 for name in names},
            )
            # In this order, the manifest on disk covers every file whenever the work is cut short.
            for path in earlier:
                path.unlink()
            write_text(folder / record, json.dumps(manifest.model_dump(), indent=2) + "\n")
            for name in names:
                (scratch / name).replace(folder / name)
    except OSError as error:
        raise write_error(folder, error) from error


def _unchanged_files(folder: Path, record: str) -> list[Path]:
    """The files of an earlier simulation that nobody has edited, and last its manifest."""
    try:
        sums = _Manifest.model_validate_json((folder / record).read_bytes()).sha256
    except (FileNotFoundError, ValidationError):
        return []
    listed = [path for path in folder.iterdir() if path.name in sums and path.is_file()]
    unchanged = [path for path in listed if input_file(path).sha256 == sums[path.name]]
    return [*unchanged, folder / record]
