"""The order of injection, from the times at which the raw files were acquired."""

import dataclasses
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

from mscombo.core.errors import InputError
from mscombo.core.model.study import Study
from mscombo.files.byte_source import ByteSource, checked

_MZML_STAMP = re.compile(rb"<(?:\w+:)?run\s[^>]*?\bstartTimeStamp\s*=\s*[\"']([^\"']+)")
_ANDI_STAMP = re.compile(
    rb"experiment_date_time_stamp.{8,12}?(\d{4}[\d,:]{10,15}(?:[+-]\d{4})?)", re.S
)
_THERMO_SIGNATURE = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
_THERMO_STAMP = slice(40, 48)
"""When the file was created, as Windows counts: in tenths of a microsecond since 1601."""
_WINDOWS_EPOCH = datetime(1601, 1, 1, tzinfo=UTC)


def with_run_order(study: Study) -> Study:
    """The study with `order` from the raw files, if the design gives none and each has its time.

    Two runs with the same time show that it is a converter's, so no order is taken then.
    """
    lines = study.injections
    if any(each.order is not None for each in lines):
        return study
    times = [each.file and acquired(each.file) for each in lines]
    order = {time: float(place) for place, time in enumerate(sorted(filter(None, times)), 1)}
    if len(order) < len(lines):
        return study
    pairs = zip(lines, filter(None, times), strict=True)
    ordered = tuple(each.model_copy(update={"order": order[time]}) for each, time in pairs)
    return dataclasses.replace(study, injections=ordered)


def acquired(path: Path) -> datetime | None:
    """When the run began, as mzML, netCDF and Thermo RAW state it. mzXML and mzData do not."""
    try:
        head = checked(ByteSource(path)).head
        if head.startswith(_THERMO_SIGNATURE):
            ticks = int.from_bytes(head[_THERMO_STAMP], "little")
            return _WINDOWS_EPOCH + timedelta(microseconds=ticks // 10) if ticks else None
        if stamp := _MZML_STAMP.search(head):
            time = datetime.fromisoformat(stamp[1].decode())
        elif stamp := _ANDI_STAMP.search(head):
            digits = re.sub("[,:]", "", stamp[1].decode())
            time = datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}")
        else:
            return None
    except (InputError, ValueError, OverflowError):  # A matrix may come without its raw files.
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)
