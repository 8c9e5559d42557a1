"""Sixteen single-precision numbers that one instruction works on. For kernels only.

numba vectorises plain loops, but not sixteen state machines that run side by side; these operations do.
Two vectors take `+ - * /`. A comparison gives an integer with one bit a lane.
LLVM splits the vectors on narrower processors.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ...arrays import FloatArray

WIDTH = 16
ALL_LANES = (1 << WIDTH) - 1

Lanes = Any

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(32), WIDTH)
_INTEGER = ir.IntType(64)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def empty_rows(count: int) -> FloatArray:
    """A matrix for `load` and `store`, with each row on one cache line."""
    buffer = np.zeros((count + 1) * WIDTH, np.float32)
    start = -buffer.ctypes.data % (4 * WIDTH) // 4
    return buffer[start : start + count * WIDTH].reshape(count, WIDTH)


def _operation(result: Any, *parameters: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a kernel operation from a function that takes an LLVM builder and the operands."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            operands = [
                context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
                for kind, value in zip(parameters, values, strict=True)
            ]
            return emit(builder, *operands)

        typed = result(*parameters), lower
        typers = (lambda _: typed, lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed)
        operation: Callable[..., Any] = intrinsic(typers[len(parameters)])
        return operation

    return define


_ROWS = types.float32[:, ::1]
_REGISTERS = types.CPointer(types.float32)


def _address(builder: Any, rows: Any, row: Any) -> Any:
    return builder.gep(builder.bitcast(rows, _VECTOR.as_pointer()), [row])


def _call(builder: Any, name: str, result: Any, *operands: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, operands, **options)


def _llvm_function(builder: Any, name: str, *vectors: Any) -> Any:
    return _call(builder, f"llvm.{name}.v{WIDTH}f32", _VECTOR, *vectors)


def _define_operator(symbol: Any, instruction: str) -> None:
    def lower(context: Any, builder: Any, signature: Any, vectors: Any) -> Any:
        return getattr(builder, instruction)(*vectors)

    type_callable(symbol)(lambda context: lambda first, second: _lanes if first == second == _lanes else None)
    lower_builtin(symbol, _lanes, _lanes)(lower)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _mask(builder: Any, comparison: str, first: Any, second: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered(comparison, first, second), ir.IntType(WIDTH)), _INTEGER)


@_operation(_lanes, _ROWS, types.intp)
def load(builder: Any, rows: Any, row: Any) -> Any:
    return builder.load(_address(builder, rows, row), align=4)


@_operation(types.void, _ROWS, types.intp, _lanes)
def store(builder: Any, rows: Any, row: Any, vector: Any) -> None:
    builder.store(vector, _address(builder, rows, row), align=4)


@_operation(_REGISTERS)
def registers(builder: Any) -> Any:
    """Space for some vectors, which stay in registers if every index is constant."""
    with builder.goto_entry_block():
        vectors = builder.alloca(_VECTOR, size=_INTEGER(4 * (WIDTH + 1)))
    return builder.bitcast(vectors, ir.FloatType().as_pointer())


@_operation(_lanes, _REGISTERS, types.intp)
def held(builder: Any, vectors: Any, index: Any) -> Any:
    return builder.load(_address(builder, vectors, index))


@_operation(types.void, _REGISTERS, types.intp, _lanes)
def hold(builder: Any, vectors: Any, index: Any, vector: Any) -> None:
    builder.store(vector, _address(builder, vectors, index))


@_operation(_lanes, types.float32)
def spread(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


@_operation(_lanes, _lanes, _lanes, _lanes)
def add_product(builder: Any, base: Any, first: Any, second: Any) -> Any:
    # One operation, so that the compiler cannot reorder a sum and give two results for one sample.
    return _llvm_function(builder, "fmuladd", first, second, base)


@_operation(_lanes, _lanes)
def root(builder: Any, vector: Any) -> Any:
    return _llvm_function(builder, "sqrt", vector)


@_operation(_lanes, _lanes)
def magnitude(builder: Any, vector: Any) -> Any:
    return _llvm_function(builder, "fabs", vector)


@_operation(_lanes, _lanes, _lanes)
def larger(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", first, second), first, second)


@_operation(_lanes, _lanes, _lanes)
def smaller(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", first, second), first, second)


@_operation(types.int64, _lanes, _lanes)
def above(builder: Any, first: Any, second: Any) -> Any:
    return _mask(builder, ">", first, second)


@_operation(types.int64, _lanes, _lanes)
def equal(builder: Any, first: Any, second: Any) -> Any:
    return _mask(builder, "==", first, second)


@_operation(types.int64, _lanes, _lanes)
def at_least(builder: Any, first: Any, second: Any) -> Any:
    return _mask(builder, ">=", first, second)


@_operation(_lanes, types.int64, _lanes, _lanes)
def where(builder: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    flags = builder.bitcast(builder.trunc(mask, ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
    return builder.select(flags, chosen, otherwise)


@_operation(_lanes, _lanes, _lanes)
def piece_at(builder: Any, table: Any, numbers: Any) -> Any:
    """The table has an entry for each of the pieces from 2 to 4, from 4 to 8, and so on."""
    shifted = builder.lshr(builder.bitcast(numbers, _BITS), _BITS([23] * WIDTH))
    return _entries(builder, table, shifted)


@_operation(_lanes, _lanes, _lanes)
def entry_at(builder: Any, table: Any, numbers: Any) -> Any:
    """The table has an entry for each of the pieces from 0 to 1, from 1 to 2, and so on."""
    return _entries(builder, table, builder.fptosi(numbers, _BITS))


def _entries(builder: Any, table: Any, indices: Any) -> Any:
    if _has_avx2_alone():
        return _entries_by_halves(builder, table, indices)
    pieces = builder.and_(indices, _BITS([WIDTH - 1] * WIDTH))
    found = _VECTOR(ir.Undefined)
    for lane in map(_BITS.element, range(WIDTH)):  # With AVX-512, LLVM makes one permutation of this.
        entry = builder.extract_element(table, builder.extract_element(pieces, lane))
        found = builder.insert_element(found, entry, lane)
    return found


def _has_avx2_alone() -> bool:
    features = config.CPU_FEATURES
    if features is None:
        features = binding.get_host_cpu_features().flatten() if config.ENABLE_AVX else ""
    return "+avx2" in features and "+avx512f" not in features


def _entries_by_halves(builder: Any, table: Any, indices: Any) -> Any:
    """AVX2 permutes eight entries at a time. Left to itself, LLVM would fetch each from memory."""
    half = WIDTH // 2
    floats, integers = ir.VectorType(ir.FloatType(), half), ir.VectorType(ir.IntType(32), half)

    def halves(vector: Any) -> list[Any]:
        return [builder.shuffle_vector(vector, vector, integers([*range(start, start + half)])) for start in (0, half)]

    def taken_from(part: Any) -> Any:
        found = [_call(builder, "llvm.x86.avx2.permps", floats, part, some) for some in halves(indices)]
        return builder.shuffle_vector(*found, _BITS([*range(WIDTH)]))

    from_lower, from_upper = map(taken_from, halves(table))
    is_upper = builder.icmp_unsigned("!=", builder.and_(indices, _BITS([half] * WIDTH)), _BITS([0] * WIDTH))
    return builder.select(is_upper, from_upper, from_lower)


@_operation(_lanes, _lanes)
def floor(builder: Any, vector: Any) -> Any:
    return _llvm_function(builder, "floor", vector)


@_operation(_lanes, _lanes)
def binary_exponent(builder: Any, numbers: Any) -> Any:
    """Of positive numbers: the whole part of the logarithm to the base 2."""
    biased = builder.lshr(builder.bitcast(numbers, _BITS), _BITS([23] * WIDTH))
    return builder.sitofp(builder.sub(biased, _BITS([127] * WIDTH)), _VECTOR)


@_operation(_lanes, _lanes)
def power_of_two(builder: Any, exponents: Any) -> Any:
    """For whole exponents from -126 to 127."""
    biased = builder.add(builder.fptosi(exponents, _BITS), _BITS([127] * WIDTH))
    return builder.bitcast(builder.shl(biased, _BITS([23] * WIDTH)), _VECTOR)


@_operation(_lanes, _lanes)
def within_piece(builder: Any, numbers: Any) -> Any:
    """Each over the start of its piece: from 1 to 2."""
    low_bits = builder.and_(builder.bitcast(numbers, _BITS), _BITS([(1 << 23) - 1] * WIDTH))
    return builder.bitcast(builder.add(low_bits, _BITS([127 << 23] * WIDTH)), _VECTOR)


@_operation(types.float32, _lanes)
def greatest(builder: Any, vector: Any) -> Any:
    return _call(builder, f"llvm.vector.reduce.fmax.v{WIDTH}f32", ir.FloatType(), vector, fastmath=("nnan", "nsz"))


@_operation(types.int64, types.int64)
def lane_count(builder: Any, mask: Any) -> Any:
    return builder.ctpop(mask)


@_operation(types.int64, types.int64)
def first_lane(builder: Any, mask: Any) -> Any:
    return builder.cttz(mask, ir.IntType(1)(1))


@_operation(types.void, _ROWS, types.intp, types.float32)
def put(builder: Any, rows: Any, index: Any, number: Any) -> None:
    """`rows.flat[index] = number`"""
    builder.store(number, builder.gep(rows, [index]))


@_operation(types.float32, _ROWS, types.intp)
def get(builder: Any, rows: Any, index: Any) -> Any:
    """`rows.flat[index]`, without the test for a negative index."""
    return builder.load(builder.gep(rows, [index]))


@_operation(types.int64, types.float64)
def float_bits(builder: Any, number: Any) -> Any:
    return builder.bitcast(number, _INTEGER)


@_operation(types.float64, types.int64)
def from_bits(builder: Any, bits: Any) -> Any:
    return builder.bitcast(bits, ir.DoubleType())


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def as_tuple(_: Any, array: Any, count: Any) -> Any:
    """The first entries of a contiguous array. Their `count` is a constant, so that loops over them unroll."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    result = types.UniTuple(array.dtype, count.literal_value)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        entries = [builder.load(builder.gep(data, [_INTEGER(index)])) for index in range(result.count)]
        return context.make_tuple(builder, result, entries)

    return result(array, count), lower
