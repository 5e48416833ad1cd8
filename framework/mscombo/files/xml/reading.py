"""Reading FeatureList and FeatureMatrix XML, as schemas/ defines them."""

import itertools
import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mscombo.core.arrays import Floats
from mscombo.core.model.columns import STANDARD_COLUMNS
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import AppliedModule, InputFile, Provenance
from mscombo.core.spectra.channels import Channel
from mscombo.core.spectra.traits import RunTraits
from mscombo.files.arrow import ARROW_TYPES, to_pandas
from mscombo.files.format import Source
from mscombo.files.versions import check_version
from mscombo.files.xml.text import decode

_RECORDS = ("feature", "identification", "row", "member")
_HEADERS = ("input", "module", "traits", "channel", "run", "attribute")
_RECORDS_PER_BLOCK = 4096


def read_xml(source: Source) -> FeatureList | FeatureMatrix:
    if source.xml_root not in ("FeatureList", "FeatureMatrix"):
        raise source.error("is not FeatureList or FeatureMatrix XML")
    elements = source.xml_elements(source.xml_root, *_HEADERS, *_RECORDS)
    root = next(elements)
    check_version(source, root.get("version"))
    document = _Document()
    for tag, alike in itertools.groupby(elements, lambda element: element.tag):
        if tag in _RECORDS:
            document.add_records(tag, alike)
        else:
            for element in alike:
                document.add_header(element)
    return document.feature_list(root) if root.tag == "FeatureList" else document.matrix(root)


class _Records:
    """The records of one table, turned into typed columns block by block."""

    def __init__(self, container: Any) -> None:
        self.tag = container.tag
        self.expected = container.get("count")
        self.count = 0
        self.names: dict[str, str] = {}
        self.blocks: dict[str, list[Any]] = {}

    def declare(self, element: Any) -> None:
        key, name, kind = element.get("key"), _text(element, "name"), _text(element, "type")
        if kind not in ARROW_TYPES:
            raise ValueError(f"line {element.sourceline}: unknown type {kind!r}")
        if not key or key in self.names or name in self.names.values() or self.count:
            raise ValueError(f"line {element.sourceline}: {name!r} is declared twice or too late")
        ours, unit = STANDARD_COLUMNS.get(name, ("", None))[1], element.get("unit")
        if ours and unit not in (None, ours):
            raise ValueError(f"line {element.sourceline}: {name} must be in {ours}, not {unit}")
        self.names[key] = name
        self.blocks[key] = [pa.array([], ARROW_TYPES[kind])]

    def add(self, records: list[dict[str, str]]) -> None:
        texts = pa.array(records, pa.struct(dict.fromkeys(self.names, pa.large_string())))
        columns = texts.flatten()
        if sum(map(len, records)) != sum(len(each) - each.null_count for each in columns):
            stranger = next(key for record in records for key in record if key not in self.names)
            raise ValueError(f"<{self.tag}> uses the attribute {stranger!r} without declaring it")
        for (key, blocks), column in zip(self.blocks.items(), columns, strict=True):
            blocks.append(_typed(column, blocks[0].type, f"attribute {self.names[key]!r}"))
        self.count += len(records)

    def frame(self) -> pd.DataFrame:
        if self.expected is not None and self.expected != str(self.count):
            raise ValueError(f"<{self.tag}> announces {self.expected} but holds {self.count}")
        columns = {self.names[key]: pa.chunked_array(parts) for key, parts in self.blocks.items()}
        return to_pandas(columns, self.count)


class _Document:
    """What has been read so far."""

    def __init__(self) -> None:
        self.inputs: list[InputFile] = []
        self.modules: list[AppliedModule] = []
        self.traits: RunTraits | None = None
        self.channels: list[Channel] = []
        self.runs: list[str] = []
        self.units: dict[str, str] = {}
        self.tables: dict[str, _Records] = {}
        self.intensities: list[Floats] = []

    def add_header(self, element: Any) -> None:
        if element.tag == "input":
            self.inputs.append(InputFile(**_texts(element, "name", "sha256")))
        elif element.tag == "module":
            parameters = {_text(each, "name"): json.loads(_text(each, "value")) for each in element}
            own = _texts(element, "kind", "name", "version")
            self.modules.append(AppliedModule(**own, parameters=parameters))
        elif element.tag == "traits":
            self.traits = RunTraits.model_validate(_texts(element, *RunTraits.model_fields))
        elif element.tag == "channel":
            limits = element.get("scan_range")
            fields = {**element.attrib, "scan_range": limits and limits.split()}
            self.channels.append(Channel.model_validate(fields))
        elif element.tag == "run":
            self.runs.append(_text(element, "name"))
        elif element.tag == "attribute":
            self._table_of(element).declare(element)
            if element.get("unit"):
                self.units[_text(element, "name")] = _text(element, "unit")
        else:
            raise ValueError(f"line {element.sourceline}: unexpected element <{element.tag}>")

    def add_records(self, tag: str, elements: Iterable[Any]) -> None:
        elements = iter(elements)
        first = next(elements)
        table, elements = self._table_of(first), itertools.chain([first], elements)
        if table.tag != f"{tag}s":
            raise ValueError(f"line {first.sourceline}: <{tag}> belongs in <{tag}s>")
        while True:
            records, texts = [], []
            for element in itertools.islice(elements, _RECORDS_PER_BLOCK):
                records.append(dict(element.items()))
                texts.append(element.text)
            if not records:
                return
            if tag == "row":
                self.intensities.append(self._intensities(texts, table.count))
            table.add(records)

    def feature_list(self, root: Any) -> FeatureList:
        identified = root.find("identifications") is not None
        return FeatureList(
            _text(root, "run"),
            self._frame("features"),
            identifications=self._frame("identifications") if identified else None,
            fraction=_text(root, "fraction") if "fraction" in root.attrib else None,
            traits=self.traits,
            channels=tuple(self.channels),
            units=self.units,
            provenance=self._provenance(),
        )

    def matrix(self, root: Any) -> FeatureMatrix:
        rows, members = self._frame("rows"), self._frame("members")
        if len(set(self.runs)) < len(self.runs):
            raise ValueError("two runs have one name")
        if len(members):
            run = members["run"].to_numpy() if "run" in members else np.array([-1])
            if run.dtype != np.int64 or run.min() < 0 or run.max() >= len(self.runs):
                raise ValueError("a member's run is not a position in <runs>")
            members["run"] = pd.Categorical.from_codes(run, pd.Index(self.runs))
        if root.get("scale") not in ("linear", "log2"):
            raise ValueError(f"the scale must be linear or log2, not {root.get('scale')!r}")
        intensity = np.concatenate([np.empty(0), *self.intensities])
        return FeatureMatrix(
            rows,
            self.runs,
            intensity.reshape(len(rows), len(self.runs)).T,
            members=members,
            channels=tuple(self.channels),
            units=self.units,
            log_scale=root.get("scale") == "log2",
            provenance=self._provenance(),
        )

    def _table_of(self, element: Any) -> _Records:
        container = element.getparent()
        if container.tag not in self.tables:
            self.tables[container.tag] = _Records(container)
        return self.tables[container.tag]

    def _frame(self, tag: str) -> pd.DataFrame:
        return self.tables[tag].frame() if tag in self.tables else pd.DataFrame()

    def _provenance(self) -> Provenance:
        return Provenance(inputs=tuple(self.inputs), modules=tuple(self.modules))

    def _intensities(self, texts: list[str | None], rows_before: int) -> Floats:
        trimmed = pc.ascii_trim_whitespace(pa.array(texts, pa.large_string()))
        lists = pc.ascii_split_whitespace(pc.if_else(pc.equal(trimmed, ""), None, trimmed))
        wrong = np.flatnonzero(lists.value_lengths().fill_null(0).to_numpy() != len(self.runs))
        if len(wrong):
            row = rows_before + wrong[0]
            raise ValueError(f"row {row} must hold {len(self.runs)} intensities, one for each run")
        values: Floats = _typed(lists.flatten(), pa.float64(), "an intensity").to_numpy()
        return values


def _typed(texts: Any, kind: Any, what: str) -> Any:
    if kind == pa.large_string():
        if not pc.any(pc.match_substring(texts, "_x")).as_py():
            return texts
        return pa.array([text and decode(text) for text in texts.to_pylist()], kind)
    try:
        return pc.cast(texts, kind)
    except pa.ArrowInvalid as error:
        raise ValueError(f"{what}: {error}") from None


def _text(element: Any, name: str) -> str:
    if name not in element.attrib:
        raise ValueError(f"line {element.sourceline}: <{element.tag}> has no {name}")
    return decode(element.get(name))


def _texts(element: Any, *names: str) -> dict[str, str]:
    return {name: _text(element, name) for name in names}
