"""What identifies the code behind a result, so that changed code is never served from the cache."""

import functools
import hashlib
import importlib.metadata
import sys
from pathlib import Path

import cloudpickle

from mscombo.core.errors import InputError
from mscombo.files.format import Format
from mscombo.files.rules.definition import built_in_files
from mscombo.plugins.module import Module, absence, installed_version
from mscombo.plugins.registry import THIS_PROGRAM, registry

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "pyopenms")


@functools.cache
def framework_fingerprint() -> str:
    rules = hashlib.sha256(b"".join(path.read_bytes() for path in built_in_files().values()))
    return " ".join(
        [_source_digest("mscombo"), rules.hexdigest(), *map(_version, _NUMERICAL_LIBRARIES)]
    )


def fingerprint(declared: Module | Format) -> str:
    """A module's program is looked up anew, since it may be installed while this process lives."""
    if isinstance(declared, Format) or not declared.availability:
        return _code_fingerprint(declared)
    program = "absent" if absence(declared) else installed_version(declared)
    return f"{_code_fingerprint(declared)} {program}"


@functools.cache
def _code_fingerprint(declared: Module | Format) -> str:
    """The declared version and the source: a plugin in development keeps its version number."""
    _, provider = registry().find(declared.kind, declared.name)
    function = declared.function if isinstance(declared, Module) else declared.read
    package = (getattr(function, "__module__", None) or "").partition(".")[0]
    parts = [str(declared), str(provider), _source_digest(package)]
    if isinstance(declared, Module):
        parts += [declared.version, *map(_version, declared.libraries)]
    parts.append(hashlib.sha256(shipped(declared) or b"").hexdigest())
    return " ".join(parts)


@functools.cache
def shipped(declared: Module | Format) -> bytes | None:
    """A module that is not installed, packed for the workers. They find the others themselves."""
    if registry().find(declared.kind, declared.name)[1] is not THIS_PROGRAM:
        return None
    try:
        return bytes(cloudpickle.dumps(declared))
    except Exception as error:
        raise InputError(f"{declared} cannot be sent to a worker process: {error}") from None


@functools.cache
def _source_digest(package: str) -> str:
    module = sys.modules.get(package)
    folders = [Path(folder) for folder in getattr(module, "__path__", [])]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    digest = hashlib.sha256()
    for file in files or [Path(getattr(module, "__file__", None) or "")]:
        if file.is_file():
            digest.update(file.read_bytes())
    return digest.hexdigest()


@functools.cache
def _version(distribution: str) -> str:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "absent"
