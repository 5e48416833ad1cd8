"""The version that our XML and Parquet files carry."""

import re

from mscombo.files.format import Source

FORMAT_VERSION = "1.0"


def check_version(source: Source, version: str | None) -> None:
    """Refuse a file of a later mscombo, of which this one would silently drop parts."""
    if version is None or not re.fullmatch(r"[0-9]{1,6}\.[0-9]{1,6}", version):
        raise source.error(f"the format version is missing or not valid ({version!r})")
    if _parts(version) > _parts(FORMAT_VERSION):
        raise source.error(
            f"has format version {version}, but this mscombo reads up to {FORMAT_VERSION}; "
            "upgrade mscombo"
        )


def _parts(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
