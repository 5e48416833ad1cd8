"""From a spectrum as pyOpenMS holds it to a scan."""

import math
import re
from typing import Any

from mscombo_converters.raw._scan import (
    Kind,
    Scan,
    activation_energy,
    kind_named,
    number,
    polarity_named,
    stated_windows,
)

_CENTROIDED = {"CENTROID": True, "PROFILE": False}
_MOBILITY_UNITS = {"MILLISECOND", "VSSC", "CCS"}
_FUNCTION = re.compile(r"\b(function|experiment)=(\d+)")
_OTHER_DEVICE = re.compile(r"controllerType=[1-9]")
_COLLISION_ENERGY, _SELEXION_VOLTAGE = "MS:1000045", "MS:1003371"


def scan_of(spectrum: Any, kinds: dict[str, Kind]) -> Scan:
    settings, native_id = spectrum.getInstrumentSettings(), spectrum.getNativeID()
    acquisitions = spectrum.getAcquisitionInfo()
    acquisition = acquisitions[0] if acquisitions.size() else spectrum
    function = _FUNCTION.search(native_id)
    mz, intensity = spectrum.get_peaks()
    is_faims = spectrum.getDriftTimeUnit().name == "FAIMS_COMPENSATION_VOLTAGE"
    voltage = spectrum.getDriftTime() if is_faims else _stated(acquisition, _SELEXION_VOLTAGE)
    scan = Scan(
        rt=spectrum.getRT() if spectrum.getRT() != -1 else math.nan,
        mz=mz,
        intensity=intensity,
        polarity=polarity_named(settings.getPolarity().name),
        faims_voltage=number(voltage),
        windows=stated_windows((each.begin, each.end) for each in settings.getScanWindows()),
        centroided=_CENTROIDED.get(spectrum.getType().name),
        kind=max(
            kind_named(settings.getScanMode().name),
            kinds.get(native_id, Kind.FULL),
            Kind.ZOOM if settings.getZoomScan() else Kind.FULL,
            Kind.OPTICAL if _OTHER_DEVICE.match(native_id) else Kind.FULL,
        ),
        energy=_energy(spectrum.getPrecursors(), acquisition),
        function=f"{function[1]} {int(function[2]):02}" if function else "",
    )
    if scan_filter := _stated(spectrum, "filter string"):
        scan.add_filter(str(scan_filter))
    return scan


def _stated(owner: Any, name: str) -> Any:
    return owner.getMetaValue(name) if owner.metaValueExists(name) else None


def _energy(precursors: list[Any], acquisition: Any) -> float:
    stated = [_stated(acquisition, _COLLISION_ENERGY)]
    for precursor in precursors:
        stated += (_stated(precursor, f"{each}collision energy") for each in ("", "percent "))
        stated.append(precursor.getActivationEnergy() or None)
    return activation_energy(stated, has_precursor=bool(precursors))


def has_mobility(spectrum: Any) -> bool:
    """Converters write NaN, 0 or -1 where an instrument has no such dimension."""
    if spectrum.containsIMData():
        return bool((abs(spectrum.get_drift_time_array()) > 0).any())
    return spectrum.getDriftTimeUnit().name in _MOBILITY_UNITS and spectrum.getDriftTime() > 0
