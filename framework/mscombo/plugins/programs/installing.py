"""Making and removing a program's environment.

It is built under a scratch name, tried, and then renamed. So it appears whole or not at all, and
of two installations at once the first to finish stays, without file locks.

pip fetches from the index that it is configured for. If our own Python does not suit the program,
one such as `python3.12` on the path is used.
"""

import contextlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

from mscombo.core.errors import InputError, MscomboError
from mscombo.files.folder import remove_abandoned, scratch_in
from mscombo.plugins.programs.environment import PINS_FILE, Environment, programs_folder, python_in
from mscombo.plugins.programs.managed import ManagedProgram, environment_of
from mscombo.plugins.subprocesses import confined, execute, without_our_python

# Bytecode is written for what the trial imports, which is a small part of the whole.
_PIP_INSTALL = "-m pip install --no-input --no-compile --prefer-binary --disable-pip-version-check"
_NO_CONNECTION = re.compile(r"connection broken|(Connection|Proxy|SSL|Timeout)Error|timed out")


def install(program: ManagedProgram, python: str | None = None) -> None:
    """pip takes its index and its proxy from the user's own configuration."""
    environment = environment_of(program)
    _check_ours(environment)
    interpreter = _suitable_python(program, python)
    remove_abandoned(programs_folder())
    with scratch_in(programs_folder()) as scratch:
        built = scratch / program.name
        _create(program, interpreter, built)
        _fill(program, built)
        _try(program, built)
        (built / PINS_FILE).write_text("\n".join(environment.pins) + "\n", encoding="utf-8")
        if environment.state in ("outdated", "broken"):
            remove(program)
        try:
            built.rename(environment.folder)
        except OSError:
            if environment.state != "installed":
                raise


def remove(program: ManagedProgram) -> bool:
    """Whether there was anything to remove."""
    environment = environment_of(program)
    _check_ours(environment)
    remove_abandoned(programs_folder())
    if not environment.folder.exists():
        return False
    with scratch_in(programs_folder()) as scratch, contextlib.suppress(FileNotFoundError):
        environment.folder.rename(scratch / program.name)
    return True


def _check_ours(environment: Environment) -> None:
    """MSCOMBO_PROGRAMS may name a folder in which the user keeps other things."""
    if environment.folder.exists() and not (environment.folder / PINS_FILE).exists():
        raise InputError(
            f"{environment.folder}: was not made by `mscombo programs install`; "
            "move it away, or set MSCOMBO_PROGRAMS to another folder"
        )


def _suitable_python(program: ManagedProgram, given: str | None) -> str:
    """The one given, or else ours, or else the newest on the path that the program works with."""
    others = [f"python{version}" for version in reversed(program.pythons)]
    candidates = [given] if given else [sys.executable, *others]
    for path in filter(None, map(shutil.which, candidates)):
        version = _version_of(path)
        if version and (version in program.pythons or not program.pythons):
            return str(Path(path).absolute())
    if not (version := _version_of(candidates[0])):
        raise InputError(f"{candidates[0]}: is not a Python that can be started")
    raise InputError(
        f"{program} needs Python {' or '.join(program.pythons)}, and {candidates[0]} is "
        f"{version}; name a suitable one with --python"
    )


def _version_of(python: str) -> str:
    question = "import sys; print('%d.%d' % sys.version_info[:2])"
    try:
        answer = subprocess.run(
            [python, "-E", "-c", question], stdin=subprocess.DEVNULL, capture_output=True
        )
    except OSError:
        return ""
    version = answer.stdout.decode(errors="replace").strip()
    return version if re.fullmatch(r"\d+\.\d+", version) else ""


def _create(program: ManagedProgram, interpreter: str, folder: Path) -> None:
    what = f"{program} was not installed: making an environment with {interpreter}"
    execute(what, [interpreter, "-m", "venv", folder], folder.parent, without_our_python())


def _try(program: ManagedProgram, folder: Path) -> None:
    command = [
        str(python_in(folder)),
        "-c",
        "; ".join(f"import {each}" for each in program.imports),
    ]
    # Some libraries compile for a minute when they are imported.
    variables = confined(folder.parent) | {"NUMBA_DISABLE_JIT": "1"}
    execute(f"{program} was not installed: importing it", command, folder.parent, variables)


def _fill(program: ManagedProgram, folder: Path) -> None:
    command = [str(python_in(folder)), *_PIP_INSTALL.split(), *environment_of(program).pins]
    # These would send the packages to another place than the new environment.
    variables = without_our_python() | {"PIP_USER": "0", "PIP_TARGET": "", "PIP_PREFIX": ""}
    try:
        execute(f"{program} was not installed: pip", command, folder.parent, variables)
    except MscomboError as error:
        if not _NO_CONNECTION.search("".join(getattr(error, "__notes__", []))):
            raise
        raise MscomboError(
            f"{program} was not installed: pip could not reach its package index; check the "
            "network, or set PIP_INDEX_URL or PIP_PROXY (`--verbose` shows what pip said)"
        ) from None
