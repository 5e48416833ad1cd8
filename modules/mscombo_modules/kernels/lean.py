"""Kernels that call each other in hot loops."""

from collections.abc import Callable
from typing import Any, TypeVar

import mscombo

Function = TypeVar("Function", bound=Callable[..., Any])


def lean_kernel(function: Function) -> Function:
    """`mscombo.kernel` for a function that neither makes nor returns an array.

    Numba counts a reference to every array of every argument on every call, which can cost more
    than a small function's work. Without allocations that count can be switched off.
    """
    compiled = mscombo.kernel(function)
    getattr(compiled, "targetoptions", {})["_nrt"] = False  # Absent under NUMBA_DISABLE_JIT.
    return compiled


def inner_kernel(function: Function) -> Function:
    """`lean_kernel` without the entry from Python, which is slow to compile for many arrays."""
    compiled = lean_kernel(function)
    getattr(compiled, "targetoptions", {}).update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return compiled
