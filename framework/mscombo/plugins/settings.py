"""Values that users give to modules, as `MODULE.KEY` or in a TOML file."""

import codecs
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import pydantic

from mscombo.core.errors import InputError
from mscombo.core.wording import unknown_name
from mscombo.plugins.module import Module

FORMAT_VERSION = 1
_LARGEST_FILE = 1 << 20
_DEEP_KEY = re.compile(r"^[ \t\[]*(?:[\w-]+\.){32}", re.MULTILINE)


def settings_by_module(
    settings: Mapping[str, Any], modules: Iterable[Module]
) -> dict[Module, dict[str, Any]]:
    """Give each `MODULE.KEY` or `KIND.MODULE.KEY` to its module, and check the values."""
    by_module: dict[Module, dict[str, Any]] = {module: {} for module in modules}
    for name, value in settings.items():
        owner, _, key = name.rpartition(".")
        if not owner:
            raise InputError(f"the setting {name!r} needs its module: write MODULE.{name}")
        named = [each for each in by_module if owner in (each.name, f"{each.kind}.{each.name}")]
        if not named:
            in_use = {module.name for module in by_module}
            raise InputError(f"{name}: {unknown_name('module', owner, in_use)}")
        owners = [each for each in named if key in each.parameters.model_fields]
        if not owners:
            keys = {known for each in named for known in each.parameters.model_fields}
            raise InputError(f"{owner}: {unknown_name('parameter', key, keys)}")
        if len(owners) > 1:
            choices = " or ".join(f"{each.kind}.{name}" for each in owners)
            raise InputError(f"{name} could mean two modules: write {choices}")
        by_module[owners[0]][key] = value
    for module, values in by_module.items():
        module.validate(values)
    return by_module


class SettingsFile(pydantic.BaseModel):
    """What workflow and configuration files share."""

    model_config = pydantic.ConfigDict(extra="forbid")

    newest_version: ClassVar[int] = FORMAT_VERSION
    format_version: int = FORMAT_VERSION
    parameters: dict[str, Any] = {}

    @property
    def settings(self) -> dict[str, Any]:
        return dict(_flattened(self.parameters))


Model = TypeVar("Model", bound=pydantic.BaseModel)


def read_settings_file(path: Path, model: type[Model]) -> Model:
    content = _read_toml(path)
    version = content.get("format_version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: format_version must be a whole number from 1, not {version!r}")
    if version > (newest := getattr(model, "newest_version", FORMAT_VERSION)):
        raise InputError(
            f"{path}: has format version {version}, and this mscombo reads up to "
            f"{newest}; upgrade mscombo"
        )
    for key in content:
        if key not in model.model_fields:
            raise InputError(f"{path}: {unknown_name('key', key, model.model_fields)}")
    try:
        return model.model_validate(content)
    except pydantic.ValidationError as error:
        raise InputError(f"{path}: {first_fault(error)}") from None


def first_fault(error: pydantic.ValidationError) -> str:
    """The key and what is wrong with it, in one line."""
    first = error.errors()[0]
    where = ".".join(str(part) for part in first["loc"] if "[" not in str(part))
    return ": ".join(filter(None, [where, first["msg"].removeprefix("Value error, ")]))


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > _LARGEST_FILE:
        raise InputError(f"{path}: is over 1 MiB, too large for a TOML file of settings")
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if utf16 else "utf-8-sig")
        if _DEEP_KEY.search(text):  # The parser's work grows with the square of their number.
            raise ValueError("a key has over 32 parts")
        return tomllib.loads("\n".join(text.splitlines()))
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not UTF-8 text; save it as UTF-8") from None
    except RecursionError:
        raise InputError(f"{path}: is not valid TOML: it nests too deep") from None
    except ValueError as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from None


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
