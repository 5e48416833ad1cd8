"""mzData 1.05."""

import base64
import math
from typing import Any

import numpy as np

import mscombo
from mscombo_converters.raw._scan import (
    Scan,
    activation_energy,
    kind_named,
    number,
    polarity_named,
    stated_windows,
)
from mscombo_converters.raw._scans import assemble_run
from mscombo_converters.raw._xml_checks import check_prolog
from mscombo_converters.raw._xml_parsing import as_points, elements, floats, naming_damage

_SCAN_MODE, _POLARITY, _MINUTES, _SECONDS = (f"PSI:10000{term}" for term in (36, 37, 38, 39))
_COLLISION_ENERGY = "PSI:1000045"
_CENTROIDED = {"discrete": True, "continuous": False}


def read_mzdata(source: mscombo.Source) -> mscombo.Run:
    check_prolog(source, "mzData")
    with source.open() as file, naming_damage(source):
        scans = [
            _scan(source, spectrum)
            for _, spectrum in elements(file, "spectrum")
            if number(_attribute(spectrum, "spectrumInstrument", "msLevel")) in (None, 0, 1)
        ]
    return assemble_run(source, scans)


def _scan(source: mscombo.Source, spectrum: Any) -> Scan:
    mz, intensity = (_array(spectrum, name) for name in ("mzArrayBinary", "intenArrayBinary"))
    if len(mz) != len(intensity):
        raise ValueError(f"the arrays of spectrum {spectrum.get('id')} differ in length")
    terms = {term.get("accession"): term.get("value", "") for term in spectrum.iter("{*}cvParam")}
    seconds, minutes = number(terms.get(_SECONDS)), number(terms.get(_MINUTES))
    if seconds is None and minutes is not None:
        seconds, source.unit_read = 60 * minutes, 60.0
    low, high = (
        _attribute(spectrum, "spectrumInstrument", f"mzRange{x}") for x in ("Start", "Stop")
    )
    has_precursor = spectrum.find(".//{*}precursor") is not None
    return Scan(
        math.nan if seconds is None else seconds,
        *as_points(mz, intensity),
        polarity=polarity_named(terms.get(_POLARITY, "")),
        windows=stated_windows([(low, high)]),
        centroided=_CENTROIDED.get(_attribute(spectrum, "acqSpecification", "spectrumType")),
        kind=kind_named(terms.get(_SCAN_MODE, "")),
        energy=activation_energy([terms.get(_COLLISION_ENERGY)], has_precursor=has_precursor),
    )


def _attribute(spectrum: Any, element: str, name: str) -> str:
    return next((each.get(name, "") for each in spectrum.iter(f"{{*}}{element}")), "")


def _array(spectrum: Any, name: str) -> np.ndarray:
    data = spectrum.find(f"{{*}}{name}/{{*}}data")
    if data is None or not (content := base64.b64decode(data.text or "")):
        return np.empty(0)
    if (endian := data.get("endian")) not in ("big", "little"):
        raise ValueError(f"an array of spectrum {spectrum.get('id')} states no byte order")
    return floats(content, data.get("precision", ""), big_endian=endian == "big")
