"""The files of the suite."""

from pathlib import Path

import jinja2

from mscombo._version import __version__
from mscombo.app.galaxy.examples import BATCHED_RUNS, RUNS
from mscombo.app.galaxy.markup import document
from mscombo.app.galaxy.module_fields import installed
from mscombo.app.galaxy.suite import TOOLS
from mscombo.app.galaxy.wrapper import VERSION_SUFFIX, extract_macros, wrapper
from mscombo.files.atomic import check_writable, write_text

_HELP = "help.md"
_SHED = "shed.yml"  # Packaging tools skip files whose names start with a dot.


def export_suite(folder: Path) -> None:
    """Write the suite's files. Whatever else is in the folder stays."""
    for name, text in suite_files().items():
        check_writable(folder / name)
        write_text(folder / name, text)


def suite_files() -> dict[str, str]:
    """The text of each file, by its path in the suite."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("mscombo.app.galaxy"),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    templates.globals |= {
        "batched_runs": BATCHED_RUNS,
        "installed": installed,
        "runs": RUNS,
        "tools": TOOLS,
        "version": f"{__version__}+galaxy{VERSION_SUFFIX}",
    }
    help = templates.get_template(_HELP)
    documents = {
        f"mscombo_{name}.xml": wrapper(tool, help.render(tool=tool).strip())
        for name, tool in TOOLS.items()
    }
    documents["macros.xml"] = extract_macros(list(documents.values()))
    return {name: document(root) for name, root in documents.items()} | {
        f".{name}" if name == _SHED else name: templates.get_template(name).render()
        for name in templates.list_templates()
        if name != _HELP
    }
