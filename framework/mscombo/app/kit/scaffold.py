"""Writing a new plugin package, which works as it stands."""

from pathlib import Path
from string import Template

from mscombo._version import __version__
from mscombo.app.kit import KINDS
from mscombo.core.declaring import GIVEN, check_name
from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.files.atomic import write_error
from mscombo.plugins.registry import registry

_TEMPLATES = Path(__file__).with_name("templates")
_OUR_PACKAGES = ("mscombo_modules", "mscombo_converters")


def new_plugin(name: str, kind: str, folder: Path | None = None) -> Path:
    """Write the package `mscombo-NAME` into a new or empty folder, and return that."""
    if kind not in KINDS:
        raise InputError(unknown_name("kind", kind, KINDS))
    try:
        check_name(name)
    except ValueError as error:
        raise InputError(str(error)) from None
    package = f"mscombo_{name.replace('-', '_')}"
    if name in (GIVEN, *registry().names(kind)) or package in _OUR_PACKAGES:
        raise InputError(f"the name {name!r} is taken; choose another for your {kind}")
    folder = folder or Path(f"mscombo-{name}")
    values = {"name": name, "kind": kind, "package": package, "version": __version__}
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        f"src/{package}/__init__.py": f"{kind}.py",
        f"tests/test_{package}.py": "test.py",
    }
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder}: exists already; name a new or empty folder with -o")
        for target, template in files.items():
            text = (_TEMPLATES / f"{template}.in").read_text(encoding="utf-8")
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            with (folder / target).open("x", encoding="utf-8") as file:
                file.write(Template(text).substitute(values))
    except OSError as error:
        raise write_error(folder, error) from error
    return folder
