"""Numba compilation with a cache that works on a read-only install."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from mscombo.core.folders import user_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function with Numba on its first call, and keep the machine code on disk.

    Use it as a decorator. Division follows NumPy: dividing by zero gives inf or NaN, and does not
    raise an error.

    Args:
        function: A function that Numba can compile in nopython mode.

    Returns:
        The compiled function, which is called like the original.
    """
    import numba

    compile_cached = numba.njit(cache=True, nogil=True, error_model="numpy")
    try:
        compiled = compile_cached(function)
    except RuntimeError:  # Numba found no writable folder beside the source or in HOME.
        numba.config.CACHE_DIR = str(user_folder("numba"))
        compiled = compile_cached(function)
    # Numba notices a change to the kernel's own file, but not to those of kernels that it calls.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if hasattr(index, "_source_stamp") and (called := _files_called(function, set())):
        stamps = [(file.stat().st_mtime_ns, file.stat().st_size) for file in sorted(called)]
        vars(index)["_source_stamp"] = (vars(index)["_source_stamp"], stamps)
    if hasattr(index, "_load_index"):
        vars(index)["_load_index"] = functools.partial(
            _index_unless_stale, vars(type(index))["_load_index"], index
        )
    return cast(Function, compiled)


def _index_unless_stale(load: Callable[[object], dict[Any, Any]], index: object) -> dict[Any, Any]:
    """The index of an earlier version may name types that have moved, and is then out of date."""
    try:
        return load(index)
    except (AttributeError, ImportError):
        return {}


def _files_called(function: Callable[..., Any], found: set[Path]) -> set[Path]:
    """The files of the kernels that the function's module has imported, and so on down."""
    for value in list(function.__globals__.values()):
        callee = getattr(value, "py_func", None) if not inspect.ismodule(value) else None
        if inspect.isfunction(callee) and callee.__globals__ is not function.__globals__:
            file = Path(callee.__code__.co_filename)
            if file.is_file() and file not in found:
                found.add(file)
                _files_called(callee, found)
    return found
