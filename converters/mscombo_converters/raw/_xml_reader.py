"""mzML, mzXML and mzData, streamed through pyOpenMS."""

import collections
import contextlib
import math
import re
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import mscombo
from mscombo_converters.raw._pieces import MzmlParts
from mscombo_converters.raw._scan_ranges import Range
from mscombo_converters.raw._scans import Polarity, Scan, assemble_run
from mscombo_converters.raw._xml_audit import Remark, audit, is_unremarkable
from mscombo_converters.raw._xml_checks import check_prolog, parse_failure, time_factor

_BYTES_PER_POINT = 12
_MOST_THREADS = 4
"""More would only wait for each other to take their spectra over into Python."""
_POLARITIES: dict[str, Polarity] = {"POSITIVE": "positive", "NEGATIVE": "negative"}
_CENTROIDED = {"CENTROID": True, "PROFILE": False}
_NOT_MASS_SPECTRA = {"EMR", "EMISSION", "ABSORPTION"}
_MOBILITY_UNITS = {"MILLISECOND", "VSSC", "CCS"}
_FILTER_ANALYSER = re.compile(r"(?:FT|IT)MS\b")
_FILTER_VOLTAGE = re.compile(r"\bcv=(-?[\d.]+)")
_FILTER_RANGE = re.compile(r"\[([\d.]+)-(?:.*-)?([\d.]+)\]")
_WATERS_FUNCTION = re.compile(r"\bfunction=(\d+)")


def read_xml_run(source: mscombo.Source, format: str) -> mscombo.Run:
    check_prolog(source, format)
    with _plain_path(source) as path:
        collector = _collect_in_parts(source, path) if format == "mzML" else None
        collector = collector or _collect_whole(source, path, format)
    if collector.has_mobility:
        raise source.error(
            "holds ion mobility spectra (TIMS or drift tube), which mscombo cannot trace; "
            "convert it again with the mobility dimension summed"
        )
    factor = time_factor(source) if format == "mzML" else 1.0
    for scan in collector.scans:
        scan.rt *= factor
    return assemble_run(source, collector.scans)


def _collect_whole(source: mscombo.Source, path: Path, format: str) -> "_Collector":
    collector = _Collector(source, audit(source, path, format))
    try:
        mscombo.call_quietly(lambda: _stream(str(path), format, collector))
    except RuntimeError as error:
        collector.check_size()  # OpenMS has replaced its error, if that was the cause.
        raise parse_failure(source, error) from None
    return collector


def _collect_in_parts(source: mscombo.Source, path: Path) -> "_Collector | None":
    """Read a large mzML on several threads. None for all that is unusual or damaged.

    Reading the file as a whole then either works, or tells what is wrong and where.
    """
    threads, parts = min(mscombo.thread_count(), _MOST_THREADS), MzmlParts(source, path)
    if threads > 1 and parts.possible:
        with contextlib.suppress(RuntimeError, ValueError, MemoryError):
            return mscombo.call_quietly(lambda: _load_parts(source, parts, threads))
    return None


def _load_parts(source: mscombo.Source, parts: MzmlParts, threads: int) -> "_Collector":
    """OpenMS lets other threads run while it loads a document, but not while it streams one."""
    import pyopenms as oms

    def audited(document: bytes) -> bytes:
        if not is_unremarkable(source, document):
            raise ValueError("it needs the audit of the whole file")
        return document

    def load(document: bytes) -> _Collector:
        experiment, part = oms.MSExperiment(), _Collector(source, {})
        _reader("mzML").loadBuffer(audited(document).decode(), experiment)
        for spectrum in experiment.iter_spectrum_views():
            part.consumeSpectrum(spectrum)
        return part

    documents = parts.leading()
    collector = load(next(documents))  # Alone, since the XML parser sets itself up on first use.
    with ThreadPoolExecutor(threads) as pool:
        loading: collections.deque[Future[_Collector]] = collections.deque()
        for document in documents:
            loading.append(pool.submit(load, document))
            if len(loading) > threads:
                collector.take_over(loading.popleft().result())
        for part in loading:
            collector.take_over(part.result())
    with tempfile.TemporaryDirectory(prefix="mscombo-") as folder:
        last = Path(folder, "run")  # Streamed, so that its chromatograms are never held together.
        last.write_bytes(audited(parts.last))
        _stream(str(last), "mzML", collector)
    return collector


def _reader(format: str) -> Any:
    import pyopenms as oms

    oms.OpenMSBuildInfo.setOpenMPNumThreads(1)
    reader = {"mzML": oms.MzMLFile, "mzXML": oms.MzXMLFile, "mzData": oms.MzDataFile}[format]()
    options = reader.getOptions()
    options.setMSLevels([1])
    options.setMaxDataPoolSize(1)  # Else a hundred spectra are unpacked before any is counted.
    reader.setOptions(options)
    return reader


def _stream(path: str, format: str, collector: "_Collector") -> None:
    import pyopenms as oms

    reader = _reader(format)
    if format == "mzML":
        reader.transform(path, collector, skip_full_count=True, skip_first_pass=True)
    elif format == "mzXML":
        reader.transform(path, collector, skip_full_count=True)
    else:
        experiment = oms.MSExperiment()
        reader.load(path, experiment)
        for spectrum in experiment.iter_spectrum_views():
            collector.consumeSpectrum(spectrum)


@contextlib.contextmanager
def _plain_path(source: mscombo.Source) -> Iterator[Path]:
    """A path that OpenMS can open in any locale, to a file that is not gzipped.

    Python unpacks it because, unlike OpenMS, it always checks the length and the checksum.
    """
    path = source.path.absolute()
    if not source.gzipped and str(path).isascii():
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="mscombo-") as folder:
        plain = Path(folder, "run")
        if not source.gzipped:
            with contextlib.suppress(OSError):  # Windows may not allow links.
                plain.symlink_to(path)
        if not plain.exists():
            with source.open() as stream, plain.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        yield plain


class _Collector:
    """The consumer to which OpenMS hands each spectrum, so that it never holds the whole run."""

    def __init__(self, source: mscombo.Source, remarks: dict[str, Remark]) -> None:
        self.source, self.remarks = source, remarks
        self.points = 0
        self.scans: list[Scan] = []
        self.has_mobility = False

    def check_size(self) -> None:
        self.source.check_unpacked_size(self.points * _BYTES_PER_POINT)

    def take_over(self, later: "_Collector") -> None:
        self.points += later.points
        self.check_size()
        self.scans += later.scans
        self.has_mobility |= later.has_mobility

    def consumeSpectrum(self, spectrum: Any) -> None:  # noqa: N802
        self.points += spectrum.size()
        self.check_size()
        mode = spectrum.getInstrumentSettings().getScanMode().name
        remark = self.remarks.get(spectrum.getNativeID(), Remark())
        if spectrum.getMSLevel() != 1 or mode in _NOT_MASS_SPECTRA or remark.skip:
            return
        if spectrum.containsIMData() or spectrum.getDriftTimeUnit().name in _MOBILITY_UNITS:
            self.has_mobility = True
        else:
            self.scans.append(_scan(spectrum, remark))

    def _ignore(self, *arguments: object) -> None:
        """OpenMS also reports what a run does not keep."""

    consumeChromatogram = setExpectedSize = setExperimentalSettings = _ignore  # noqa: N815


def _scan(spectrum: Any, remark: Remark) -> Scan:
    settings = spectrum.getInstrumentSettings()
    # Thermo's one-line description of a scan survives converters that drop the proper terms.
    has_filter = spectrum.metaValueExists("filter string")
    scan_filter = str(spectrum.getMetaValue("filter string")) if has_filter else remark.scan_filter
    mz, intensity = spectrum.get_peaks()
    flag = _CENTROIDED.get(spectrum.getType().name)
    return Scan(
        rt=spectrum.getRT() if remark.has_time and spectrum.getRT() != -1 else math.nan,
        mz=mz,
        intensity=intensity,
        polarity=_POLARITIES.get(settings.getPolarity().name, "unknown"),
        faims_voltage=remark.faims_voltage or _faims_voltage(spectrum, scan_filter),
        window=_window(settings, scan_filter),
        centroided=flag if remark.centroided is None else remark.centroided,
        experiment=_experiment(spectrum.getNativeID(), scan_filter),
    )


def _faims_voltage(spectrum: Any, scan_filter: str) -> float | None:
    if spectrum.getDriftTimeUnit().name == "FAIMS_COMPENSATION_VOLTAGE":
        return float(spectrum.getDriftTime())
    stated = _FILTER_VOLTAGE.search(scan_filter)
    return float(stated[1]) if stated else None


def _window(settings: Any, scan_filter: str) -> Range | None:
    if stated := _FILTER_RANGE.search(scan_filter):
        return float(stated[1]), float(stated[2])
    windows = settings.getScanWindows()
    return (min(w.begin for w in windows), max(w.end for w in windows)) if windows else None


def _experiment(native_id: str, scan_filter: str) -> str:
    if function := _WATERS_FUNCTION.search(native_id):
        return f"function {int(function[1]):02}"
    analyser = _FILTER_ANALYSER.match(scan_filter)
    return analyser[0] if analyser else ""
