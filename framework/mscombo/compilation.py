"""Numba compilation with a cache that works on a read-only install."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from mscombo.folders import user_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a hot loop with Numba on its first call, and keep the machine code on disk.

    Division follows NumPy: by zero it gives inf or NaN, and does not raise.
    """
    import numba

    compile_cached = numba.njit(cache=True, nogil=True, error_model="numpy")
    try:
        return cast(Function, compile_cached(function))
    except RuntimeError:  # Numba found no writable folder beside the source or in HOME.
        numba.config.CACHE_DIR = str(user_folder("numba"))
        return cast(Function, compile_cached(function))
