"""Writing FeatureList and FeatureMatrix XML, as schemas/ defines them."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from lxml import etree

from mscombo.core.arrays import Floats
from mscombo.core.model.columns import column_type
from mscombo.core.model.feature_list import FeatureList
from mscombo.core.model.feature_matrix import FeatureMatrix
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.channels import Channel
from mscombo.files.arrow import as_text, concatenated, joined, to_arrow
from mscombo.files.versions import FORMAT_VERSION
from mscombo.files.xml.text import encode

_VALUES_PER_BLOCK = 500_000
_USABLE_AS_KEY = re.compile(r"(?![Xx][Mm][Ll])[A-Za-z][A-Za-z0-9_]{0,63}")
_REFERENCES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def write_xml(data: FeatureList | FeatureMatrix, path: Path) -> None:
    with path.open("wb") as file:
        with etree.xmlfile(file, encoding="UTF-8") as xml:
            xml.write_declaration()
            writer = _Writer(xml, file, data.units)
            if isinstance(data, FeatureList):
                writer.feature_list(data)
            else:
                writer.feature_matrix(data)
        file.write(b"\n")


class _Writer:
    def __init__(self, xml: Any, file: BinaryIO, units: Mapping[str, str]) -> None:
        self.xml, self.file, self.units = xml, file, units

    def feature_list(self, data: FeatureList) -> None:
        own = _attributes(version=FORMAT_VERSION, run=data.run, fraction=data.fraction)
        with self.xml.element("FeatureList", own):
            self.xml.write("\n", _provenance(data.provenance), "\n")
            if data.traits is not None:
                traits = data.traits.model_dump()
                values = _doubles(pa.array(traits.values(), pa.float64())).to_pylist()
                self.xml.write(
                    etree.Element("traits", dict(zip(traits, values, strict=True))), "\n"
                )
            self.channels(data.channels)
            self.table("feature", data.features)
            if data.identifications is not None:
                self.table("identification", data.identifications)

    def feature_matrix(self, data: FeatureMatrix) -> None:
        scale = "log2" if data.log_scale else "linear"
        with self.xml.element("FeatureMatrix", version=FORMAT_VERSION, scale=scale):
            runs = etree.Element("runs")
            runs.extend(etree.Element("run", _attributes(name=name)) for name in data.runs)
            etree.indent(runs)
            self.xml.write("\n", _provenance(data.provenance), "\n", runs, "\n")
            self.channels(data.channels)
            self.table("row", data.rows, data.intensity)
            self.table("member", data.members.assign(run=data.member_runs))

    def channels(self, channels: Iterable[Channel]) -> None:
        for channel in channels:
            own = _attributes(
                polarity=channel.polarity,
                faims_voltage=None if channel.faims_voltage is None else str(channel.faims_voltage),
                scan_range=" ".join(map(str, channel.scan_range)) if channel.scan_range else None,
            )
            self.xml.write(etree.Element("channel", own), "\n")

    def table(self, tag: str, frame: pd.DataFrame, intensity: Floats | None = None) -> None:
        """Records go to the file in blocks, which spares a Python call for each value."""
        columns = {}
        with self.xml.element(f"{tag}s", count=str(len(frame))):
            self.xml.write("\n")
            for position, name in enumerate(frame.columns):
                key = name if _USABLE_AS_KEY.fullmatch(name) else f"_{position}"
                columns[key] = to_arrow(frame[name])
                kind, unit = column_type(frame[name]), self.units.get(name)
                declared = _attributes(name=name, type=kind, unit=unit)
                self.xml.write("  ", etree.Element("attribute", {"key": key, **declared}), "\n")
            self.xml.flush()
            width = 1 + len(columns) + (0 if intensity is None else len(intensity))
            step = _VALUES_PER_BLOCK // width + 1
            for start in range(0, len(frame), step):
                block = slice(start, start + step)
                pairs = [_pairs(key, values[block]) for key, values in columns.items()]
                if intensity is None:
                    ends = [pa.repeat(pa.scalar("/>\n", "large_string"), len(frame[block]))]
                else:
                    ends = [">", _number_lists(intensity[:, block]), f"</{tag}>\n"]
                self.file.write(concatenated(joined(f"  <{tag}", *pairs, *ends)))
        self.xml.write("\n")


def _attributes(**values: str | None) -> dict[str, str]:
    return {name: encode(value) for name, value in values.items() if value is not None}


def _provenance(provenance: Provenance) -> Any:
    element = etree.Element("provenance")
    for file in provenance.inputs:
        etree.SubElement(element, "input", _attributes(**file.model_dump()))
    for module in provenance.modules:
        own = _attributes(kind=module.kind, name=module.name, version=module.version)
        child = etree.SubElement(element, "module", own)
        for name, value in module.parameters.items():
            etree.SubElement(child, "parameter", _attributes(name=name, value=json.dumps(value)))
    etree.indent(element)
    return element


def _pairs(key: str, values: Any) -> Any:
    """` key="value"` for each value, and nothing for a gap."""
    if pa.types.is_large_string(values.type):
        distinct = pc.dictionary_encode(values)
        escaped = [escape(encode(text), _REFERENCES) for text in distinct.dictionary.to_pylist()]
        texts = pa.array(escaped, pa.large_string()).take(distinct.indices)
    else:
        texts = _doubles(values) if pa.types.is_floating(values.type) else as_text(values)
    return joined(f' {key}="', texts, '"').fill_null("")


def _doubles(values: Any) -> Any:
    texts = as_text(values)
    if pc.all(pc.is_finite(values)).as_py():
        return texts
    return pc.replace_substring(pc.replace_substring(texts, "nan", "NaN"), "inf", "INF")


def _number_lists(intensity: Floats) -> Any:
    n_runs, n_rows = intensity.shape
    texts = _doubles(pa.array(intensity.T.ravel()))
    lists = pa.LargeListArray.from_arrays(np.arange(n_rows + 1) * n_runs, texts)
    return pc.binary_join(lists, pa.scalar(" ", pa.large_string()))
