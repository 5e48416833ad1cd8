"""Asking the processor for memory that a kernel is about to read."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

_FOR_READING, _INTO_ALL_CACHES, _AS_DATA = 0, 3, 1


def prefetch(array: np.ndarray, index: int) -> None:
    """Start to fetch `array[index]` of a contiguous array. An index outside it does no harm."""


def _machine_code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.bitcast(builder.gep(array.data, [arguments[1]]), cgutils.voidptr_t)
    hints = [cgutils.int32_t(each) for each in (_FOR_READING, _INTO_ALL_CACHES, _AS_DATA)]
    kind = ir.FunctionType(ir.VoidType(), [address.type, *(each.type for each in hints)])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, *hints])
    return context.get_dummy_value()


def _typing(context: Any) -> Callable[[Any, Any], Any]:
    return lambda array, index: types.none(array, types.intp)


extending.type_callable(prefetch)(_typing)
extending.lower_builtin(prefetch, types.Array, types.Integer)(_machine_code)
