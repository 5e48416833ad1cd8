"""mzXML. Only what a run keeps is looked at, so no other attribute can refuse a file."""

import base64
import math
import re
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
from mscombo_converters.raw._xml_parsing import (
    as_points,
    elements,
    floats,
    naming_damage,
    unpacked_blocks,
)

_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_DURATION = re.compile(r"(-?)P(?:0+[YM])*(?:(\d+)D)?T(?:([^H]+)H)?(?:([^M]+)M)?(?:([^S]+)S)?")
_SECONDS = (86400, 3600, 60, 1)


def read_mzxml(source: mscombo.Source) -> mscombo.Run:
    check_prolog(source, "mzXML")
    scans, size, centroided = [], 0, None
    with source.open() as file, naming_damage(source):
        for name, element in elements(file, "dataProcessing", "scan"):
            if name == "dataProcessing":
                centroided = centroided or _BOOLEANS.get(element.get("centroided")) or None
            elif number(element.get("msLevel")) in (None, 0, 1):
                scans.append(scan := _scan(source, element, centroided))
                size += scan.mz.nbytes + scan.intensity.nbytes
                source.check_unpacked_size(size)
    return assemble_run(source, scans)


def _scan(source: mscombo.Source, element: Any, centroided: bool | None) -> Scan:
    has_precursor = element.find("{*}precursorMz") is not None
    scan = Scan(
        _seconds(source, element),
        *_points(source, element),
        polarity=polarity_named(element.get("polarity", "")),
        faims_voltage=number(element.get("compensationVoltage")) or None,
        windows=stated_windows([(element.get("startMz"), element.get("endMz"))]),
        centroided=_BOOLEANS.get(element.get("centroided"), centroided),
        kind=kind_named(element.get("scanType", "")),
        energy=activation_energy([element.get("collisionEnergy")], has_precursor=has_precursor),
    )
    scan.add_filter(element.get("filterLine", ""))
    return scan


def _seconds(source: mscombo.Source, scan: Any) -> float:
    time = scan.get("retentionTime", "").strip()
    if (count := number(bare := time.removeprefix("PT"))) is not None:
        if source.stated_unit:
            return count
        cause = f"the time of scan {scan.get('num')}, {time}, has no unit (as in PT{bare}S)"
        raise source.error(f"{cause}; state it with --time-unit")
    duration = _DURATION.fullmatch(time)
    if not duration or not any(parts := duration.groups()[1:]):
        return math.nan
    total = 0.0
    for part, seconds in zip(parts, _SECONDS, strict=True):
        if (count := number(part or 0)) is None:
            return math.nan
        total += count * seconds
    return -total if duration[1] else total


def _points(source: mscombo.Source, scan: Any) -> tuple[mscombo.Floats, mscombo.Floats]:
    name, values = f"scan {scan.get('num')}", np.empty(0)
    arrays = {
        peaks.get("contentType") or peaks.get("pairOrder") or "m/z-int": peaks
        for peaks in scan.iterchildren("{*}peaks")
    }
    if (peaks := arrays.get("m/z-int")) is not None:
        content = base64.b64decode(peaks.text or "")
        packing, order = peaks.get("compressionType") or "none", peaks.get("byteOrder") or "network"
        if packing not in ("none", "zlib") or order not in ("network", "big"):
            raise ValueError(f"{name} has the compression {packing!r} and the byte order {order!r}")
        if content and packing == "zlib":
            content = b"".join(unpacked_blocks(source, content))
        values = floats(content, peaks.get("precision") or "32", big_endian=True)
    elif arrays:
        raise source.error(f"{name} stores {min(arrays)!r}; only m/z-int pairs can be read")
    found, stated = len(values) / 2, number(scan.get("peaksCount"))
    if (found, stated) == (1, 0):  # Converters write one pair of zeros into a scan that is empty.
        values = values[:0]
    elif found != (expected := len(values) // 2 if stated is None else stated):
        raise ValueError(f"{name} holds {found:g} points, not the {expected:g} it states")
    return as_points(values[::2], values[1::2])
