"""Where the XSDs and the conversion rules are."""

from pathlib import Path


def schema_folder() -> Path:
    """The folder of the XSDs: inside an installed package, or `schemas/` of a checkout."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "_schemas"
    return shipped if shipped.is_dir() else package.parents[1] / "schemas"
