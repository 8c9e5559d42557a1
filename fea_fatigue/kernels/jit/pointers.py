"""Kernels as arguments of other kernels. One compiled loop then serves every method, and stays in the disk cache."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np

from ...errors import InputError

VECTOR, MATRIX = np.zeros(1), np.zeros((1, 1))
"""Examples of arguments."""

COMPILER_ERRORS = (numba.NumbaError, RuntimeError, TypeError)

_RESULTS: dict[type | None, Any] = {
    None: numba.types.void,
    bool: numba.types.boolean,
    int: numba.types.intp,
    float: numba.types.float64,
}


class Pointer:
    """An `entry_kernel`, compiled for arguments like these examples."""

    def __init__(self, function: Callable[..., Any], result: type | None, *examples: object) -> None:
        self.function = cast(Any, function)
        self.type = numba.types.FunctionType(_RESULTS[result](*map(_type_of, examples)))
        _compile(function, self.type.signature)


def bound(function: Callable[..., Any], examples: tuple[object, ...], *pointers: Pointer) -> Callable[..., Any]:
    """An `entry_kernel`, compiled for arguments like the examples, and given the pointers as its last ones."""
    compiled = _compile(function, tuple(map(_type_of, (*examples, *pointers))))
    functions = [pointer.function for pointer in pointers]
    return lambda *arguments: compiled(*arguments, *functions)


def returns_a_number(function: Any) -> bool:
    """Of a kernel that is compiled."""
    return isinstance(function.nopython_signatures[0].return_type, numba.types.Number)


def _compile(function: Any, signature: object) -> Any:
    if numba.config.DISABLE_JIT:
        raise InputError("an analysis needs compiled kernels, and NUMBA_DISABLE_JIT is set", "Unset that variable.")
    return function.compile(signature)


def _type_of(example: object) -> Any:
    return example.type if isinstance(example, Pointer) else numba.typeof(example)
