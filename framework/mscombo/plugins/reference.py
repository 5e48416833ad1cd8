"""The catalogue as the Markdown of docs/modules.md."""

from collections.abc import Iterable, Sequence
from typing import Any

from mscombo.plugins.registry import KINDS

Entry = dict[str, Any]

_INTRODUCTION = """\
# Module reference

`mscombo modules --markdown > docs/modules.md` writes this page from the modules' declarations.
`mscombo modules NAME` shows the same for any installed module, a plugin's too.

Set a parameter with `--set MODULE.KEY=VALUE`, or in `detect` and `align` with `--set KEY=VALUE`.
`auto` takes the value from the data.
[`mscombo tune`](choosing.md#tuning-a-workflow) searches the range under "Tuned".\
"""


def reference(entries: Sequence[Entry]) -> str:
    """Plugins are left out, so that the page is the same on every machine."""
    built_in = [each for each in entries if each["provider"].startswith("mscombo ")]
    parts = [_INTRODUCTION]
    for kind in KINDS:
        if of_kind := [each for each in built_in if each["kind"] == kind]:
            parts.append(f"## {kind.capitalize()}s")
            parts += [_formats(of_kind)] if kind == "format" else map(_module, of_kind)
    return "\n\n".join(parts)


def _module(entry: Entry) -> str:
    facts = {
        "Origin": entry["origin"],
        "Cite": entry["citation"],
        "Licence": entry["notice"],
        "Needs": ", ".join([*entry["needs"], *(f"`{name}`" for name in entry["attributes"])]),
    }
    parts = [
        f"### {entry['kind'].capitalize()} `{entry['name']}`",
        entry["summary"],
        "\n".join(f"- {name}: {text}" for name, text in facts.items() if text),
        _table(
            ["Parameter", "Default", "Unit", "Tuned", "Meaning"],
            map(_parameter, entry["parameters"]),
        ),
    ]
    return "\n\n".join(filter(None, parts))


def _parameter(entry: Entry) -> list[str]:
    choices = ", ".join(f"`{each}`" for each in entry["choices"] or ())
    return [
        f"`{entry['name']}`",
        _value(entry["default"]),
        entry["unit"] or "",
        " to ".join(map(_value, entry["tune"] or ())),
        entry["description"] + (f" One of {choices}." if choices else ""),
    ]


def _value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "auto" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _formats(entries: Sequence[Entry]) -> str:
    return _table(
        ["Name", "Holds", "Use", "Extensions", "What it is"],
        (
            [
                f"`{each['name']}`",
                ", ".join(each["holds"]),
                ", ".join(use for use in ("read", "write") if each[f"{use}s"]),
                ", ".join(f"`{ending}`" for ending in each["extensions"]),
                each["summary"],
            ]
            for each in entries
        ),
    )


def _table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    body = [[cell.replace("|", r"\|") for cell in line] for line in lines]
    rows = [header, ["---"] * len(header), *body] if body else []
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
