from pathlib import Path
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Argument, Group, Option
from mscombo.app.commands.shared.printing import print_json, print_table, say, say_written
from mscombo.core.errors import InputError

_RULES = "A name from `mscombo rules list`, or a rule file."
_Table = Annotated[Path, Argument("FILE", "Another program's table.")]


def list_rules(json: options.Json = False) -> None:
    """List the built-in rule files."""
    from mscombo.files.rules.definition import built_in_files, read_definition

    files = built_in_files()
    summaries = {name: read_definition(path).summary for name, path in files.items()}
    if json:
        print_json([{"name": n, "summary": summaries[n], "file": str(files[n])} for n in files])
        return
    print_table(["name", "summary"], summaries.items())
    say(f"The files are in {mscombo.schema_folder() / 'rules'}")


def show(
    source: Annotated[str, Argument("A", _RULES)],
    target: Annotated[str, Argument("B", _RULES)] = "mscombo",
    json: options.Json = False,
) -> None:
    """Print how the columns of tool B follow from those of tool A."""
    first, second = mscombo.Rules.load(source), mscombo.Rules.load(target)
    derived = first.towards(second)
    if json:
        print_json([each._asdict() for each in derived])
    else:
        print_table([second.name, f"from {first.name}", "note"], derived)


def suggest(
    file: _Table,
    output: Annotated[
        Path | None,
        Option("FILE", "The rule file to write. Default: standard output.", "--output -o"),
    ] = None,
) -> None:
    """Draft a rule file from a table's headings and values, with its guesses marked."""
    from mscombo.files.atomic import write_text
    from mscombo.files.rules import matcher

    if output and output.exists():
        raise InputError(f"{output}: exists and may hold your edits; give the draft another name")
    draft = matcher.suggest(mscombo.read_table(file), mscombo.run_name(output or file))
    if output:
        write_text(output, draft)
    else:
        print(draft, end="")
    say(f"Check the rules marked `guess`, then use the file with --rules {output or 'FILE'}")


def split(
    file: _Table,
    output: options.OutputFolder,
    rules: Annotated[str | None, Option("NAME|FILE", _RULES)] = None,
) -> None:
    """Write a feature list for each run of a table that holds several, such as xcms's peaks."""
    from urllib.parse import quote

    from mscombo.plugins.dispatch import check_output, open_source

    source = open_source(file)
    known = map(mscombo.Rules.load, mscombo.Rules.built_in())
    fitting = (each for each in known if each.holds and each.recognises(source))
    chosen = mscombo.Rules.load(rules) if rules else next(fitting, None)
    if chosen is None:
        raise source.error("fits no built-in rules; name a rule file with --rules")
    for features in chosen.to_lists(mscombo.read_table(file), mscombo.run_name(file)):
        target = output / f"{quote(features.run, safe=' ')}.parquet"  # A run's name is no path.
        check_output(target, "list", inputs=[file])
        mscombo.write(features, target)
        say_written(features, target)


command = Group(
    "List, show or draft the rules that convert other programs' tables.",
    {"list": list_rules, "show": show, "suggest": suggest, "split": split},
)
