"""Where the XSDs and the conversion rules are."""

from pathlib import Path


def schema_folder() -> Path:
    """Locate the XML schemas and the built-in conversion rules.

    Returns:
        Their folder, which lies inside an installed package, or is `schemas/` of a checkout.
    """
    package = Path(__file__).resolve().parents[1]
    shipped = package / "_schemas"
    return shipped if shipped.is_dir() else package.parents[1] / "schemas"
