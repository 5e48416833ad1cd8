"""FeatureConversion XML, and what such a file says.

A file without `recognise` is known by the columns of `mz`, `rt` and `intensity`. A file in
`schemas/rules/` whose root has `holds` is a built-in format.
"""

import dataclasses
import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mscombo.files.format import Content, Source
from mscombo.files.rules.formula import Formula
from mscombo.files.schemas import schema_folder
from mscombo.files.versions import FORMAT_VERSION, check_version

RUN = "*"
"""In a heading, the place of a run's name."""

_LARGEST_FILE = 1 << 18
_DELIMITERS = {"tab": "\t", "comma": ",", "semicolon": ";"}


@dataclasses.dataclass(frozen=True)
class Rule:
    """One way to get an attribute or, in writing, a column. The XSD explains the fields."""

    name: str
    columns: tuple[str, ...] = ()
    formula: Formula | None = None
    unit: str | None = None
    type: str | None = None
    missing: tuple[str, ...] = ()
    default: str | None = None
    guess: str | None = None


@dataclasses.dataclass(frozen=True, kw_only=True)
class Definition:
    name: str
    summary: str = ""
    holds: tuple[Content, ...] = ()
    signatures: tuple[tuple[str, ...], ...] = ()
    attributes: tuple[Rule, ...] = ()
    of_runs: tuple[Rule, ...] = ()
    before_runs: tuple[str, ...] = ()
    drops: tuple[tuple[Formula, str], ...] = ()
    ignored: tuple[str, ...] = ()
    written: tuple[Rule, ...] = ()
    delimiter: str = "\t"
    extension: str | None = None
    writes: bool = False


@functools.cache
def built_in_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted((schema_folder() / "rules").glob("*.xml"))}


@functools.cache
def derivations() -> tuple[Rule, ...]:
    """The rules among our own attributes."""
    return read_definition(schema_folder() / "rules" / "mscombo.xml").attributes


def read_definition(path: Path) -> Definition:
    source = Source(path)
    root = _valid_root(source)
    write = root.find("write")
    options = {} if write is None else write.attrib
    if len(root.findall("write")) > 1:
        raise source.error("has more than one <write>")
    of_runs = _rules(source, root.iterfind("runs/attribute"))
    if of_runs and not any(rule.name == "intensity" and rule.columns for rule in of_runs):
        raise source.error("<runs> needs an attribute 'intensity' with a column")
    ignored = [name for each in root.iterfind("ignore") for name in _split(each.get("columns"))]
    return Definition(
        name=root.get("name").strip(),
        summary=" ".join(root.get("summary", "").split()),
        holds=tuple(root.get("holds", "").split()),
        signatures=tuple(_split(each.get("columns")) for each in root.iterfind("recognise")),
        attributes=_rules(source, root.iterfind("attribute")),
        of_runs=of_runs,
        before_runs=tuple(
            name for each in root.iterfind("runs") for name in _split(each.get("after"))
        ),
        drops=tuple(
            (_formula(source, each, "if"), each.get("reason", each.get("if")))
            for each in root.iterfind("drop")
        ),
        ignored=(RUN,) if root.get("extras") == "drop" else tuple(ignored),
        written=_rules(source, root.iterfind("write/column")),
        delimiter=_DELIMITERS[options.get("delimiter", "tab").strip()],
        extension=options.get("extension"),
        writes=write is not None,
    )


def _valid_root(source: Source) -> Any:
    from lxml import etree

    try:
        if len(source.head) >= _LARGEST_FILE:
            raise source.error("is too large for a rule file, which must be under 256 KiB")
    except OSError as error:
        raise source.error(f"cannot be read: {error.strerror or error}") from None
    if source.xml_root != "FeatureConversion":
        raise source.error("is no rule file, which is XML with the root <FeatureConversion>")
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        root = etree.fromstring(source.head, parser)
    except etree.XMLSyntaxError as error:
        raise source.error(f"the XML is truncated or damaged: {error.msg}") from None
    if root.getroottree().docinfo.doctype:
        raise source.error("has a DOCTYPE, which a rule file must not; remove it")
    check_version(source, root.get("version"))
    if not _schema().validate(root):
        first = _schema().error_log[0]
        raise source.error(f"line {first.line}: {first.message}")
    return root


@functools.cache
def _schema() -> Any:
    from lxml import etree

    return etree.XMLSchema(file=str(schema_folder() / f"FeatureConversion-{FORMAT_VERSION}.xsd"))


def _rules(source: Source, elements: Iterable[Any]) -> tuple[Rule, ...]:
    return tuple(_rule(source, element) for element in elements)


def _rule(source: Source, element: Any) -> Rule:
    rule = Rule(
        element.get("name"),
        columns=_split(element.get("column")),
        formula=_formula(source, element, "formula") if element.get("formula") else None,
        missing=_split(element.get("missing")),
        **{key: element.get(key) for key in ("unit", "type", "default", "guess")},
    )
    where = f"line {element.sourceline}: {element.tag} {rule.name!r}"
    if rule.columns and rule.formula:
        raise source.error(f"{where} has both a column and a formula; make two rules of it")
    if element.tag == "attribute" and not (rule.columns or rule.formula) and rule.default is None:
        raise source.error(f"{where} needs a column, a formula or a default")
    if element.tag == "column" and rule.formula and rule.formula.columns:
        raise source.error(f"{where}: a formula for writing names attributes, not {{columns}}")
    if element.getparent().tag == "runs" and any(each.count(RUN) != 1 for each in rule.columns):
        raise source.error(f"{where}: each heading needs one {RUN} for the run's name")
    return rule


def _formula(source: Source, element: Any, key: str) -> Formula:
    try:
        return Formula.parse(element.get(key))
    except ValueError as error:
        raise source.error(f"line {element.sourceline}: {error}") from None


def _split(joined: str | None) -> tuple[str, ...]:
    return tuple(part.strip() for part in joined.split("|")) if joined else ()
