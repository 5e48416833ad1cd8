from typing import Annotated, Any

from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Option
from mscombo.app.commands.shared.printing import print_json, print_table, say

_FACTS = ("origin", "citation", "notice", "absent", "needs", "holds", "extensions", "provider")


def command(
    name: Annotated[str | None, Argument("NAME", "Show this module with its parameters.")] = None,
    kind: Annotated[
        str | None,
        Option(
            "KIND", "List only one kind: detector, aligner, pipeline, step, statistic or format."
        ),
    ] = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    json: options.Json = False,
    markdown: Annotated[
        bool, Option(None, "Print the reference of the built-in modules as Markdown.")
    ] = False,
) -> None:
    """List the installed detectors, aligners, pipelines, steps, statistics and formats."""
    from mscombo.plugins.catalogue import catalogue
    from mscombo.plugins.reference import reference
    from mscombo.plugins.registry import registry

    options.load_programs(programs)
    entries = catalogue(kind, name)
    if json:
        print_json(entries)
    elif markdown:
        print(reference(entries))
    elif name:
        for entry in entries:
            _print_module(entry)
    else:
        columns = ["kind", "name", "summary"]
        print_table(columns, ([entry[column] for column in columns] for entry in entries))
        for entry in entries:
            if entry.get("notice"):
                say(f"{entry['name']}: {entry['notice']}")
            if entry.get("absent"):
                say(entry["absent"])
        of_kind = kind or "detector"
        if shipped := sorted(registry().known_names(of_kind) - set(registry().names(of_kind))):
            say(f"External detectors, used only when named: {', '.join(shipped)}")
        say("`mscombo modules NAME` shows a module's parameters.")


def _print_module(entry: dict[str, Any]) -> None:
    print(f"{entry['kind']} {entry['name']}: {entry['summary']}")
    for key in _FACTS:
        if value := entry.get(key):
            print(f"  {key}: {value if isinstance(value, str) else ', '.join(value)}")
    if entry.get("parameters"):
        print()
        print_table(
            ["parameter", "default", "unit", "meaning"],
            (
                [
                    each["name"],
                    "auto" if each["default"] is None else str(each["default"]),
                    each["unit"] or "",
                    each["description"] + _choices(each["choices"]),
                ]
                for each in entry["parameters"]
            ),
        )
    print()


def _choices(choices: list[Any] | None) -> str:
    return f" One of: {', '.join(map(str, choices))}." if choices else ""
