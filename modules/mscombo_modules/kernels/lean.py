"""Numba decorators that lower the overhead of small kernels which are called in inner loops."""

import functools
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
    options = getattr(compiled, "targetoptions", {})  # Absent under NUMBA_DISABLE_JIT.
    options.update(_nrt=False, forceinline=False)  # Else it would take over its caller's.
    if hasattr(cache := getattr(compiled, "_cache", None), "_load_overload"):
        vars(cache)["load_overload"] = functools.partial(_load_without_compiler, cache)
    return compiled


def _load_without_compiler(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first import all that it can compile, which takes longer than most kernels run.

    Machine code that calls no more than Numba's runtime needs none of it.
    """
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def inner_kernel(function: Function) -> Function:
    """`lean_kernel` without the entry from Python, which is slow to compile for many arrays."""
    compiled = lean_kernel(function)
    getattr(compiled, "targetoptions", {}).update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return compiled


def inlined_kernel(function: Function) -> Function:
    """`inner_kernel` that becomes part of its callers. A call copies seven words for each array."""
    compiled = inner_kernel(function)
    getattr(compiled, "targetoptions", {})["forceinline"] = True
    return compiled
