"""The declarations that come with mscombo. They take part only where they are named."""

from pathlib import Path

_FOLDER = Path(__file__).with_name("declarations")


def shipped_declarations(kind: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((_FOLDER / kind).glob("*.toml"))}
