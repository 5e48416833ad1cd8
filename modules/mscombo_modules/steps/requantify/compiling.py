"""Less to compile for the kernels that only other kernels call."""

from mscombo_modules.kernels.lean import Function, lean_kernel


def inner_kernel(function: Function) -> Function:
    """`lean_kernel` without the entry from Python, which is slow to compile for many arrays."""
    compiled = lean_kernel(function)
    getattr(compiled, "targetoptions", {}).update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return compiled
