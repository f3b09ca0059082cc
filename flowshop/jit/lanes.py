"""Vectors of unsigned integers as values in compiled code.

A vector is a short row of numbers, its lanes. One instruction works on all of them, at about the cost of
working on one. Lanes cannot branch: a comparison gives a mask, and `select` picks by it. With four lanes:

    a                        3  8  2  5
    b = splat(a, 4)          4  4  4  4
    a + b                    7 12  6  9
    larger(a, b)             4  8  4  5
    a < b                    1  0  1  0
    select(a < b, a, b)      3  4  2  4
    shifted_up(a, b)         4  3  8  2

So `larger(finish, free) + time` is the flow shop's recurrence for many cells at once. The kernels differ in
which cells share a vector.

A vector is 512 bits wide on every processor (LLVM splits it where it must), so no result depends on
the hardware. That is 32, 16 or 8 lanes. Costs use as many lanes as times do, at twice the bits. Arrays are
indexed flat here, without bounds checks: by row (one vector) unless the name says "at" (one element). An
argument named `like` is a vector or an array that only lends its type.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from flowshop.common.arrays import Array

VECTOR_BYTES = 64
MOST_LANES = 32
_INDEX = ir.IntType(32)


class Lanes(types.Type):
    """A vector's type. With one bit per lane it is a mask. Reals have 32 bits, and serve heuristics only."""

    def __init__(self, bits: int, count: int, is_real: bool = False) -> None:
        self.bits, self.count, self.is_real = bits, count, is_real
        super().__init__(f"{'Reals' if is_real else 'Lanes'}{bits}x{count}")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.FloatType() if self.is_real else ir.IntType(self.bits), self.count)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.llvm)


def aligned_zeros(size: int, dtype: np.dtype) -> Array:
    """An array that starts on a vector boundary."""
    raw = np.zeros(size * dtype.itemsize + VECTOR_BYTES, np.uint8)
    return raw[-raw.ctypes.data % VECTOR_BYTES :][: size * dtype.itemsize].view(dtype)


def narrowest_type(most_time: int, most_cost: int) -> np.dtype:
    """The type with the most lanes that holds every time, while twice its bits hold every cost."""
    bits = next((bits for bits in (16, 32) if most_time < 2**bits and most_cost < 2 ** (2 * bits)), 64)
    return np.dtype(f"uint{bits}")


def _lanes_of(like: Any) -> Lanes:
    if isinstance(like, Lanes):
        return like
    return Lanes(like.dtype.bitwidth, 8 * VECTOR_BYTES // like.dtype.bitwidth, like.dtype == types.float32)


def emit_element(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.data_model_manager[kind].get(builder, array, "data"), [index], inbounds=True)


def _vector(context: Any, builder: Any, kind: Any, array: Any, index: Any, lanes: Lanes) -> Any:
    return builder.bitcast(emit_element(context, builder, kind, array, index), lanes.llvm.as_pointer())


def _row(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    lanes = _lanes_of(kind)
    return _vector(context, builder, kind, array, builder.mul(row, row.type(lanes.count)), lanes)


def emit_shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, len(picks)), picks))


def emit_splat(builder: Any, lanes: Lanes, number: Any) -> Any:
    if not lanes.is_real and number.type.width > lanes.bits:
        number = builder.trunc(number, lanes.llvm.element)
    first = builder.insert_element(ir.Constant(lanes.llvm, None), number, _INDEX(0))
    return emit_shuffle(builder, first, first, [0] * lanes.count)


@intrinsic
def lane_count(_: Any, like: Any) -> Any:
    """The number of lanes in a vector, or in a row of an array."""
    return types.int64(like), lambda context, *_: context.get_constant(types.int64, _lanes_of(like).count)


@intrinsic
def one_lane(_: Any, array: Any) -> Any:
    """A zero as a vector of one lane, which compiles to plain arithmetic."""
    lanes = Lanes(array.dtype.bitwidth, 1)
    return lanes(array), lambda *_: ir.Constant(lanes.llvm, None)


@intrinsic
def only_lane(_: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.extract_element(args[0], _INDEX(0)), ir.IntType(64))

    return types.int64(vector), emit


@intrinsic
def lane_numbers(_: Any, like: Any) -> Any:
    lanes = _lanes_of(like)
    return lanes(like), lambda *_: ir.Constant(lanes.llvm, list(range(lanes.count)))


@intrinsic
def splat(_: Any, like: Any, number: Any) -> Any:
    """`number` in every lane; −1 gives the largest value."""
    lanes = _lanes_of(like)
    return lanes(like, types.int64), lambda context, builder, _, args: emit_splat(builder, lanes, args[1])


@intrinsic
def number_at(_: Any, array: Any, index: Any) -> Any:
    """One element as a signed integer, because numba turns unsigned plus signed into a float."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.cast(
            builder, builder.load(emit_element(context, builder, array, *args)), array.dtype, types.int64
        )

    return types.int64(array, types.int64), emit


@intrinsic
def put_at(_: Any, array: Any, index: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        narrow = context.cast(builder, args[2], types.int64, array.dtype)
        builder.store(narrow, emit_element(context, builder, array, *args[:2]))

    return types.void(array, types.int64, types.int64), emit


@intrinsic
def splat_at(_: Any, like: Any, array: Any, index: Any) -> Any:
    """One element in as many lanes as `like` has."""
    lanes = Lanes(array.dtype.bitwidth, _lanes_of(like).count, _lanes_of(array).is_real)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit_splat(builder, lanes, builder.load(emit_element(context, builder, array, *args[1:])))

    return lanes(like, array, types.int64), emit


@intrinsic
def spread_at(_: Any, like: Any, array: Any, index: Any) -> Any:
    """`splat_at` from an array of doubled times, where a 16-bit time fills both halves of 32 bits.

    Processors broadcast 32 bits while they load them, but need a shuffle for 16.
    """
    lanes = _lanes_of(like)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number = builder.load(emit_element(context, builder, array, *args[1:]))
        return builder.bitcast(emit_splat(builder, _lanes_of(array), number), lanes.llvm)

    return lanes(like, array, types.int64), emit


@intrinsic
def real(_: Any, like: Any, number: Any) -> Any:
    """A real `number` in as many lanes as `like` has."""
    lanes = Lanes(32, _lanes_of(like).count, is_real=True)
    return lanes(like, types.float32), lambda context, builder, _, args: emit_splat(builder, lanes, args[1])


@intrinsic
def as_reals(_: Any, vector: Any) -> Any:
    """For numbers below 2³¹."""
    lanes = Lanes(32, vector.count, is_real=True)
    return lanes(vector), lambda context, builder, _, args: builder.sitofp(args[0], lanes.llvm)


@intrinsic
def mask_bits(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(mask.count)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, args: builder.cttz(args[0], ir.IntType(1)(1))


@intrinsic
def load_at(_: Any, like: Any, array: Any, index: Any) -> Any:
    """The elements from `index` on, as many as `like` has lanes."""
    lanes = Lanes(array.dtype.bitwidth, _lanes_of(like).count, _lanes_of(array).is_real)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_vector(context, builder, array, args[1], args[2], lanes), align=2)

    return lanes(like, array, types.int64), emit


@intrinsic
def gathered(_: Any, array: Any, indices: Any) -> Any:
    """In each lane the element at that lane's index. It costs a load for each lane."""
    lanes = Lanes(array.dtype.bitwidth, indices.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.Constant(lanes.llvm, None)
        for lane in map(_INDEX, range(lanes.count)):
            index = builder.zext(builder.extract_element(args[1], lane), ir.IntType(64))
            number = builder.load(emit_element(context, builder, array, args[0], index))
            vector = builder.insert_element(vector, number, lane)
        return vector

    return lanes(array, indices), emit


@intrinsic
def store_at(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write all lanes from `index` on, widened to the array's type."""
    lanes = Lanes(array.dtype.bitwidth, vector.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        value = args[2] if lanes == vector else builder.zext(args[2], lanes.llvm)
        builder.store(value, _vector(context, builder, array, args[0], args[1], lanes), align=2)

    return types.void(array, types.int64, vector), emit


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row(context, builder, array, *args), align=VECTOR_BYTES)

    return _lanes_of(array)(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row(context, builder, array, *args[:2]), align=VECTOR_BYTES)

    return types.void(array, types.int64, vector), emit


@intrinsic
def select(_: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    return then(mask, then, otherwise), lambda context, builder, _, args: builder.select(*args)


def _emit_larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_comparison(">")(builder, a, b), a, b)


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """`max` gives the same, and serves code that must also run as plain Python. This one compiles faster."""
    return a(a, b), lambda context, builder, _, args: _emit_larger(builder, *args)


@intrinsic
def smaller(_: Any, a: Any, b: Any) -> Any:
    return a(a, b), lambda context, builder, _, args: builder.select(_comparison("<")(builder, *args), *args)


@intrinsic
def widened(_: Any, vector: Any) -> Any:
    """Times as costs: twice the bits, up to 64."""
    lanes = Lanes(min(2 * vector.bits, 64), vector.count)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return args[0] if lanes == vector else builder.zext(args[0], lanes.llvm)

    return lanes(vector), emit


@intrinsic
def narrowed(_: Any, like: Any, vector: Any) -> Any:
    """Widened times as times again."""
    return like(like, vector), lambda context, builder, _, args: builder.trunc(args[1], like.llvm)


@intrinsic
def shifted_up(_: Any, vector: Any, filler: Any) -> Any:
    """Each lane takes the value of the lane below it; lane 0 takes lane 0 of `filler`."""
    picks = [vector.count, *range(vector.count - 1)]
    return vector(vector, filler), lambda context, builder, _, args: emit_shuffle(builder, args[0], args[1], picks)


@intrinsic
def shifted_down(_: Any, vector: Any, filler: Any) -> Any:
    """Each lane takes the value of the lane above it; the top lane takes lane 0 of `filler`."""
    picks = list(range(1, vector.count + 1))
    return vector(vector, filler), lambda context, builder, _, args: emit_shuffle(builder, args[0], args[1], picks)


def _define(symbol: Callable[..., Any], emit: Callable[..., Any], *, gives_mask: bool = False) -> None:
    """Of two vectors with unlike bits, the narrower is widened first. So a mask counts as 0 or 1 beside a number."""

    def result(a: Any, b: Any) -> Lanes | None:
        if isinstance(a, Lanes) and isinstance(b, Lanes) and (a.count, a.is_real) == (b.count, b.is_real):
            return Lanes(1 if gives_mask else max(a.bits, b.bits), a.count, a.is_real and not gives_mask)
        return None

    def lowered(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wider = max(signature.args, key=lambda lanes: lanes.bits).llvm
        return emit(builder, *(vector if vector.type == wider else builder.zext(vector, wider) for vector in args))

    type_callable(symbol)(lambda context: result)
    lower_builtin(symbol, Lanes, Lanes)(lowered)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, f"f{name}" if _is_real(a) else name)(a, b)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: (builder.fcmp_ordered if _is_real(a) else builder.icmp_unsigned)(symbol, a, b)


def _is_real(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.FloatType)


_define(operator.add, _arithmetic("add"))
_define(operator.sub, _arithmetic("sub"))
_define(operator.mul, _arithmetic("mul"))
_define(operator.truediv, _arithmetic("div"))
_define(operator.and_, _arithmetic("and_"))
_define(operator.lshift, _arithmetic("shl"))
_define(operator.rshift, _arithmetic("lshr"))
_define(max, _emit_larger)
_define(operator.gt, _comparison(">"), gives_mask=True)
_define(operator.ge, _comparison(">="), gives_mask=True)
_define(operator.lt, _comparison("<"), gives_mask=True)
_define(operator.le, _comparison("<="), gives_mask=True)
_define(operator.eq, _comparison("=="), gives_mask=True)
_define(operator.ne, _comparison("!="), gives_mask=True)


@intrinsic
def square_root(_: Any, reals: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(reals.llvm, [reals.llvm])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{reals.count}f32"), args)

    return reals(reals), emit
