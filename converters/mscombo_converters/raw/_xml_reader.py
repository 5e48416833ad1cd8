"""mzML, streamed through pyOpenMS."""

import collections
import contextlib
import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any

import mscombo
from mscombo_converters.raw._bare_mzml import bare_documents
from mscombo_converters.raw._openms_spectra import has_mobility, scan_of
from mscombo_converters.raw._pieces import MzmlParts
from mscombo_converters.raw._scan import Kind, Scan
from mscombo_converters.raw._scans import assemble_run
from mscombo_converters.raw._xml_audit import audit
from mscombo_converters.raw._xml_checks import check_prolog, parse_failure, time_factor
from mscombo_converters.raw._xml_parsing import naming_damage

_BYTES_PER_POINT = 12
_MOST_THREADS = 4
"""More would only wait for each other to take their spectra over into Python."""
_DECIMAL_COMMA = re.compile(rb"<cvParam\s[^<>]*\bvalue=[\"']-?\d+,\d+(?:[eE][-+]?\d+)?[\"']")


def read_mzml(source: mscombo.Source) -> mscombo.Run:
    check_prolog(source, "mzML")
    with _plain_path(source) as path:
        # OpenMS passes over such numbers in silence, be they times or voltages.
        as_it_is = not _DECIMAL_COMMA.search(source.head)
        collector = _collect_in_parts(source, path) if as_it_is else None
        collector = collector or _collect_whole(source, path, as_it_is)
    if collector.has_mobility:
        raise source.error(
            "holds ion mobility spectra (TIMS or drift tube), which mscombo cannot trace; "
            "convert it again with the mobility dimension summed"
        )
    factor = time_factor(source)
    for scan in collector.scans:
        scan.rt *= factor
    return assemble_run(source, collector.scans)


def _collect_whole(source: mscombo.Source, path: Path, as_it_is: bool) -> "_Collector":
    """Let OpenMS read the file as it is if it can, and else without the metadata."""
    with naming_damage(source), path.open("rb") as file:
        kinds = audit(source, path)
        if as_it_is and _openms_can_open(path):
            with contextlib.suppress(RuntimeError, ValueError):
                return mscombo.call_quietly(lambda: _stream(source, path, kinds))
        try:
            return mscombo.call_quietly(lambda: _load_bare(source, file, kinds))
        except RuntimeError as error:
            raise parse_failure(source, error) from None


def _collect_in_parts(source: mscombo.Source, path: Path) -> "_Collector | None":
    """Read a large mzML on several threads. None for all that is unusual or damaged.

    Reading the file as a whole then either works, or tells what is wrong and where.
    """
    threads, parts = min(mscombo.thread_count(), _MOST_THREADS), MzmlParts(source, path)
    if parts.possible and (threads > 1 or not _openms_can_open(path)):
        with contextlib.suppress(RuntimeError, ValueError, SyntaxError, MemoryError):
            return mscombo.call_quietly(lambda: _load_parts(source, parts, threads))
    return None


def _openms_can_open(path: Path) -> bool:
    """On Windows, and in some locales elsewhere, it finds no file whose path is not ASCII."""
    return str(path).isascii()


def _load_parts(source: mscombo.Source, parts: MzmlParts, threads: int) -> "_Collector":
    """OpenMS lets other threads run while it loads a document, but not while it streams one."""

    def load(document: bytes) -> _Collector:
        return _load(source, document.decode(), audit(source, document))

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
    # Bare, so that its chromatograms are never unpacked.
    collector.take_over(_load_bare(source, io.BytesIO(parts.last), audit(source, parts.last)))
    return collector


def _load_bare(source: mscombo.Source, file: IO[bytes], kinds: dict[str, Kind]) -> "_Collector":
    collector = _Collector(source, kinds)
    for document in bare_documents(file):
        collector.take_over(_load(source, document, kinds))
    return collector


def _load(source: mscombo.Source, document: str, kinds: dict[str, Kind]) -> "_Collector":
    import pyopenms as oms

    experiment, collector = oms.MSExperiment(), _Collector(source, kinds)
    _reader().loadBuffer(document, experiment)
    for spectrum in experiment.iter_spectrum_views():
        collector.consumeSpectrum(spectrum)
    return collector


def _stream(source: mscombo.Source, path: Path, kinds: dict[str, Kind]) -> "_Collector":
    collector = _Collector(source, kinds)
    try:
        _reader().transform(str(path), collector, skip_full_count=True, skip_first_pass=True)
    finally:
        collector.check_size()  # OpenMS has replaced its error, if that was the cause.
    return collector


def _reader() -> Any:
    import pyopenms as oms

    oms.OpenMSBuildInfo.setOpenMPNumThreads(1)
    reader = oms.MzMLFile()
    options = reader.getOptions()
    options.setMSLevels([1])
    options.setMaxDataPoolSize(1)  # Else a hundred spectra are unpacked before any is counted.
    reader.setOptions(options)
    return reader


@contextlib.contextmanager
def _plain_path(source: mscombo.Source) -> Iterator[Path]:
    """Python unpacks a gzipped file because, unlike OpenMS, it checks length and checksum."""
    if not source.gzipped:
        yield source.path.absolute()
        return
    with tempfile.TemporaryDirectory(prefix="mscombo-") as folder:
        plain = Path(folder, "run")
        with source.open() as stream, plain.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield plain


class _Collector:
    """The consumer to which OpenMS hands each spectrum, so that it never holds the whole run."""

    def __init__(self, source: mscombo.Source, kinds: dict[str, Kind]) -> None:
        self.source, self.kinds = source, kinds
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
        if spectrum.getMSLevel() == 1:
            self.scans.append(scan := scan_of(spectrum, self.kinds))
            self.has_mobility |= scan.kind.can_survey and has_mobility(spectrum)

    def _ignore(self, *arguments: object) -> None:
        """OpenMS also reports what a run does not keep."""

    consumeChromatogram = setExpectedSize = setExperimentalSettings = _ignore  # noqa: N815
