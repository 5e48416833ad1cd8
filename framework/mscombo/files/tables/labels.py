"""Optional columns of names, as plain lists."""

import unicodedata

from mscombo.files.tables.table import Table


def texts(table: Table, heading: str | int | None) -> list[str]:
    return [""] * len(table) if heading is None else table.text(heading).fillna("").tolist()


def labels(table: Table, heading: str | int | None) -> list[str]:
    """Labels that look alike are alike, whatever spaces and accents they were typed with."""
    return [unicodedata.normalize("NFC", " ".join(text.split())) for text in texts(table, heading)]
