"""Indexed mzML 1.1 from a run.

Written by hand, because pyOpenMS needs a second copy of the run and stamps files with the time.

The file holds the MS1 scans with their times, centroid flag and channels, in zlib arrays. The same
run always gives the same bytes.
"""

import base64
import hashlib
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import mscombo

_MZ = ("MS:1000040", "m/z")
_COUNTS = ("MS:1000131", "number of detector counts")
_POLARITIES = {"positive": (1000130, "positive scan"), "negative": (1000129, "negative scan")}


def write_mzml(run: mscombo.Run, path: Path) -> None:
    """The same run always gives the same bytes."""
    if not len(run.rt):
        raise mscombo.InputError(f"{run.name}: a run without scans cannot be written as mzML")
    checksum = hashlib.sha1(usedforsecurity=False)
    with path.open("wb") as file:

        def emit(text: str) -> int:
            start, encoded = file.tell(), text.encode()
            checksum.update(encoded)
            file.write(encoded)
            return start

        emit(_header(run))
        starts = [emit(spectrum) for spectrum in _spectra(run)]
        emit("</spectrumList>\n</run>\n</mzML>\n")
        index_start = emit('<indexList count="1">\n<index name="spectrum">\n')
        for number, start in enumerate(starts, 1):
            emit(f'<offset idRef="scan={number}">{start}</offset>\n')
        emit(f"</index>\n</indexList>\n<indexListOffset>{index_start}</indexListOffset>\n")
        emit("<fileChecksum>")
        emit(f"{checksum.hexdigest()}</fileChecksum>\n</indexedmzML>\n")


def _term(number: int, name: str, value: object = "", unit: tuple[str, str] | None = None) -> str:
    units = ""
    if unit:
        units = f' unitCvRef="{unit[0][:2]}" unitAccession="{unit[0]}" unitName="{unit[1]}"'
    return f'<cvParam cvRef="MS" accession="MS:{number}" name="{name}" value="{value}"{units}/>\n'


def _header(run: mscombo.Run) -> str:
    return f"""<?xml version="1.0" encoding="utf-8"?>
<indexedmzML xmlns="http://psi.hupo.org/ms/mzml" \
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
xsi:schemaLocation="http://psi.hupo.org/ms/mzml \
http://psidev.info/files/ms/mzML/xsd/mzML1.1.2_idx.xsd">
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="Proteomics Standards Initiative Mass Spectrometry Ontology" \
URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent>
{_term(1000579, "MS1 spectrum")}</fileContent></fileDescription>
<softwareList count="1"><software id="mscombo" version="{mscombo.__version__}">
{_term(1000799, "custom unreleased software tool", "mscombo")}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="instrument">
{_term(1000031, "instrument model")}</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="conversion">
<processingMethod order="0" softwareRef="mscombo">
{_term(1000544, "Conversion to mzML")}</processingMethod>
</dataProcessing></dataProcessingList>
<run id="run" defaultInstrumentConfigurationRef="instrument">
<spectrumList count="{len(run.rt)}" defaultDataProcessingRef="conversion">
"""


def _spectra(run: mscombo.Run) -> Iterator[str]:
    shape = (1000127, "centroid spectrum") if run.centroided else (1000128, "profile spectrum")
    kind = _term(1000579, "MS1 spectrum") + _term(1000511, "ms level", 1) + _term(*shape)
    for index, rt in enumerate(run.rt.tolist()):
        channel = run.channels[0 if run.scan_channel is None else run.scan_channel[index]]
        mz, intensity = run.scan(index)
        yield "".join(
            [
                f'<spectrum index="{index}" id="scan={index + 1}" '
                f'defaultArrayLength="{len(mz)}">\n{kind}',
                _term(*_POLARITIES[channel.polarity]) if channel.polarity in _POLARITIES else "",
                _scan(rt, channel),
                '<binaryDataArrayList count="2">\n',
                _array(mz.astype("<f8"), _term(1000514, "m/z array", unit=_MZ)),
                _array(intensity.astype("<f4"), _term(1000515, "intensity array", unit=_COUNTS)),
                "</binaryDataArrayList>\n</spectrum>\n",
            ]
        )


def _scan(rt: float, channel: mscombo.Channel) -> str:
    terms = _term(1000016, "scan start time", rt, ("UO:0000010", "second"))
    if channel.faims_voltage is not None:
        volt = ("UO:0000218", "volt")
        terms += _term(1001581, "FAIMS compensation voltage", channel.faims_voltage, volt)
    if channel.scan_range is not None:
        terms += (
            '<scanWindowList count="1"><scanWindow>\n'
            + _term(1000501, "scan window lower limit", channel.scan_range[0], _MZ)
            + _term(1000500, "scan window upper limit", channel.scan_range[1], _MZ)
            + "</scanWindow></scanWindowList>\n"
        )
    alone = _term(1000795, "no combination")
    return f'<scanList count="1">\n{alone}<scan>\n{terms}</scan>\n</scanList>\n'


def _array(values: np.ndarray, meaning: str) -> str:
    # Measured values hardly compress, so the higher levels would only cost time.
    text = base64.b64encode(zlib.compress(values.tobytes(), 1)).decode() if len(values) else ""
    width = (1000523, "64-bit float") if values.itemsize == 8 else (1000521, "32-bit float")
    return (
        f'<binaryDataArray encodedLength="{len(text)}">\n'
        f"{_term(*width)}{_term(1000574, 'zlib compression')}{meaning}"
        f"<binary>{text}</binary>\n</binaryDataArray>\n"
    )
