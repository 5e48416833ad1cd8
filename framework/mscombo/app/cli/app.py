"""The list of commands, and how errors become messages and exit codes."""

import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from mscombo._version import __version__
from mscombo.app.cli.galaxy import galaxy
from mscombo.app.cli.help import PlainGroup
from mscombo.app.cli.parsing import add_command
from mscombo.app.commands import command_named
from mscombo.core.errors import InputError, MscomboError

logger = logging.getLogger("mscombo")

COMMANDS = {
    "Find the best workflow and run it": [
        "demo",
        "recommend",
        "spike",
        "benchmark",
        "tune",
        "run",
        "score",
        "evaluate",
        "qc",
        "simulate",
    ],
    "One stage at a time": [
        "detect",
        "align",
        "process",
        "test",
        "profile",
    ],
    "Files and modules": [
        "convert",
        "filter",
        "merge",
        "eic",
        "info",
        "rules",
        "modules",
        "programs",
        "cache",
        "plugin",
    ],
}
_LOG_LINES = 15


def build_app() -> typer.Typer:
    app = typer.Typer(
        name="mscombo",
        cls=PlainGroup,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        epilog="New here? Try '`mscombo demo`'. '`mscombo COMMAND --help`' explains a command.",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_shared_options)
    for panel, names in COMMANDS.items():
        for name in names:
            add_command(app, name, command_named(name), panel)
    app.add_typer(galaxy, name="galaxy", rich_help_panel="Files and modules")
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 0 for success, 2 for bad input or usage, and 1 for a failure."""
    _write_utf8()
    handler = logging.StreamHandler()
    handler.setFormatter(_Prefixed())
    logger.addHandler(handler)
    level = logger.level
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _log_warning
            build_app()(_verbose_first(arguments), prog_name="mscombo")
    except MscomboError as error:
        log = "".join(getattr(error, "__notes__", [])).splitlines()
        shown = log if logger.isEnabledFor(logging.DEBUG) else log[-_LOG_LINES:]
        _fail("\n  ".join([str(error), *shown]), 2 if isinstance(error, InputError) else 1)
    except MemoryError:
        _fail("there is not enough memory for this", 1)
    except Exception as error:
        if logger.isEnabledFor(logging.DEBUG):
            raise
        _fail(f"{type(error).__name__}: {error} (`mscombo --verbose …` shows where)", 1)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _write_utf8() -> None:
    """Windows gives a pipe or a file its code page, which lacks most characters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _verbose_first(arguments: Sequence[str] | None) -> list[str]:
    """People add `--verbose` to the end of the command that has just failed."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if "--" not in words and words[-1:] in (["--verbose"], ["-v"]):
        return [words[-1], *words[:-1]]
    return words


def _log_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    """A library's warning is for a programmer; ours for the user come through the logger."""
    logger.debug(f"{category.__name__}: {message}")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mscombo {__version__}")
        raise typer.Exit


def _shared_options(
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Show libraries' logs and tracebacks.")
    ] = False,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the label-free LC-MS workflow that finds the real differences in your data."""
    logger.setLevel(logging.DEBUG if verbose else logging.INFO)
    # As in the workers, so that a stage run by hand gives the benchmark's very numbers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not os.access(os.environ.get("HOME", "."), os.W_OK):
        from mscombo.core.folders import user_folder

        # Else Matplotlib complains, and indexes the fonts anew in every process.
        os.environ.setdefault("MPLCONFIGDIR", str(user_folder("matplotlib")))


class _Prefixed(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()


def _fail(message: str, code: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(code)
