from pathlib import Path
from typing import Annotated, Any

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument
from mscombo.app.commands.shared.printing import print_json, print_table
from mscombo.app.commands.shared.waiting import working


def command(
    file: Annotated[Path, Argument("FILE", "A raw file, a feature list or a matrix.")],
    from_: options.From = None,
    time_unit: options.TimeUnit = None,
    run_columns: options.RunColumns = None,
    json: options.Json = False,
    rules: options.Rules = None,
) -> None:
    """Say what a file holds. Times are in seconds."""
    with working(f"Reading {file.name}"):
        facts = mscombo.info(file, from_, run_columns=run_columns, time_unit=time_unit)
    if json:
        print_json(facts)
        return
    history = facts.pop("provenance")["modules"]
    facts |= facts.pop("traits", None) or {}
    facts["made by"] = [f"{each['kind']} {each['name']}" for each in history]
    print_table(["", ""], ([name, text] for name in facts if (text := _as_text(facts[name]))))


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_as_text, value))
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)
