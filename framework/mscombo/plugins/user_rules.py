"""A user's rule files as formats, which the engine sends to its workers like any other.

They are tried before the built-in formats, and a table that they do not fit is read without them,
with a warning. If a format has the file's name already, the user's is called `my-NAME`. The
provenance lists the file with its checksum, and editing it invalidates the cached results that it
led to. A benchmark's best.toml names it, so that `mscombo run` needs no `--rules`.
"""

import dataclasses
import logging
from pathlib import Path
from typing import Any

from mscombo.core.model.provenance import Provenance
from mscombo.files.byte_source import input_file
from mscombo.files.format import Content, Format, Source
from mscombo.files.rules.rules import Rules
from mscombo.plugins.registry import THIS_PROGRAM, all_formats, register, registry

logger = logging.getLogger("mscombo")


@dataclasses.dataclass(frozen=True, kw_only=True)
class _UsersFormat(Format):
    file: Path


def use_rules(path: Path) -> None:
    """Register the rules' format. An edited copy of a built-in file `x` becomes `my-x`."""
    rules = Rules.load(path)
    plain, rule_file, name = rules.format, input_file(path), rules.name
    if name in registry().names("format") and registry().find("format", name)[1] != THIS_PROGRAM:
        name = f"my-{name}"

    def recognise(source: Source) -> bool:
        fits = rules.recognises(source)
        if not fits and source.table is not None:
            logger.warning(f"{source.path}: lacks the headings of the rules {name}; read without")
        return fits

    def read(source: Source, wanted: Content | None) -> Any:
        assert plain.read is not None
        history = Provenance(inputs=(input_file(source.path), rule_file))
        return dataclasses.replace(plain.read(source, wanted), provenance=history)

    own: dict[str, Any] = {
        "name": name,
        "recognise": recognise,
        "read": read,
        "file": path.absolute(),
    }
    register(_UsersFormat(**vars(plain) | own))


def rule_files_in_use() -> dict[str, str]:
    """The path of each of the user's rule files, by the name of its format."""
    return {each.name: str(each.file) for each in all_formats() if isinstance(each, _UsersFormat)}
