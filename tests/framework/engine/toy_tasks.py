"""Tasks that know nothing of mass spectra. Workers import this file, so it stays light."""

import os
import sys
import time
from pathlib import Path

from mscombo.engine.task import File, Task


def task(function, *inputs, share=1.0, **arguments):
    return Task(
        stage="Toying", label="", function=function, inputs=inputs, arguments=arguments, share=share
    )


def reading(path, size, stored):
    path.write_bytes(bytes(size))
    return task(fill, file=File(path, path.name), size=stored)


def fill(folder, inputs, size=0, **_identity):
    assert all((each / "data").is_file() for each in inputs)
    (folder / "data").write_bytes(bytes(size))


def whereabouts(folder, inputs, **_identity):
    (folder / "data").write_text(f"{os.getpid()}\n{Path.cwd()}")


def hoard(folder, inputs, size):
    held = b"x" * size
    time.sleep(0.5)
    (folder / "data").write_bytes(held[:1])


def warm_up(folder, inputs, site):
    """Import a slow library and compile a kernel, and write down how long each took."""
    sys.path.append(site)
    start = time.perf_counter()
    import numba
    import slow_library  # noqa: F401

    imported = time.perf_counter()
    numba.njit(lambda x: x + 1)(1)
    compiled = time.perf_counter()
    time.sleep(0.2)
    Path(folder, "data").write_text(
        f"{imported - start} {compiled - imported} {time.perf_counter() - compiled}"
    )
