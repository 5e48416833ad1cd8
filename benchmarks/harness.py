"""What the scripts share: their options, the cost of a command and Markdown tables."""

import argparse
import contextlib
import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

Result = TypeVar("Result")

_SAMPLING_SECONDS = 0.1


def parser_for(description: str | None, *data_sets: str) -> argparse.ArgumentParser:
    """A script's parser. One that reads public data takes the folder that has these sets."""

    def data_folder(text: str) -> Path:
        if absent := [name for name in data_sets if not Path(text, name).is_dir()]:
            raise argparse.ArgumentTypeError(f"{text} has no folder {absent[0]}")
        return Path(text)

    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    if data_sets:
        about = f"the folder with {', '.join(data_sets)}"
        parser.add_argument("data", type=data_folder, metavar="DATA_FOLDER", help=about)
    return parser


def add_selection(parser: argparse.ArgumentParser, option: str, names: Iterable[str]) -> None:
    """An option that takes some of the names, as `a,b`. By default it has them all."""
    known = list(names)

    def selection(text: str) -> list[str]:
        if unknown := [name for name in text.split(",") if name not in known]:
            raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(known)}")
        return text.split(",")

    parser.add_argument(option, type=selection, default=known, metavar="a,b", help=", ".join(known))


def print_table(title: str, headings: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Each line is printed as soon as it is measured. A short one ends in empty cells."""
    print(f"### {title}\n\n| {' | '.join(headings)} |\n|---|{'--:|' * (len(headings) - 1)}")
    for line in lines:
        cells = [str(cell).replace("|", "/") for cell in line] + [""] * (len(headings) - len(line))
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


def isolated(work: Callable[[], Result]) -> Result:
    """Work in a small new process: a child's peak memory starts from that of its parent."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(work).result()


def peak_gigabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


class Cost(NamedTuple):
    """Of a command and all the processes that it starts."""

    elapsed: float
    cpu: float
    gigabytes: float
    """The peak of their summed resident memory, mapped files included."""


def command_cost(*arguments: str | Path) -> Cost:
    """Run `mscombo` with these arguments. What it says is shown only if it fails."""
    return python_cost("-m", "mscombo", *arguments)


def python_cost(*arguments: str | Path) -> Cost:
    return isolated(partial(_watched, [sys.executable, *arguments]))


def _watched(command: list[str | Path]) -> Cost:
    start, resident, said = time.perf_counter(), 0, None
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        while said is None:
            resident = max(resident, _resident_in_children())
            with contextlib.suppress(subprocess.TimeoutExpired):
                said, _ = process.communicate(timeout=_SAMPLING_SECONDS)
    elapsed, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if process.returncode:
        sys.stderr.write(said.decode(errors="replace"))
        raise subprocess.CalledProcessError(process.returncode, command)
    # The system knows the largest single process exactly, however short its peak was.
    gigabytes = max(resident / 1e9, peak_gigabytes(resource.RUSAGE_CHILDREN))
    return Cost(elapsed, usage.ru_utime + usage.ru_stime, gigabytes)


def _resident_in_children() -> int:
    total = 0
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += child.memory_info().rss
    return total
