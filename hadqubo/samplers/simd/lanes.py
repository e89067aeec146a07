"""Sixteen numbers that kernels treat as one, so that their inner loops are vector instructions.

Numba widens all integer arithmetic to 64 bits, and LLVM's loop vectoriser gains little on rows this
short. These are LLVM's own portable vectors: each CPU gets the widest instructions that it has.
Operators work lane by lane in the element type, and a scalar operand fills every lane.
Elements are floats or signed integers, and `&`, `|` and `^` are for integers and the results of comparisons.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from hadqubo.samplers.simd.scalars import Lowering, intrinsic

WIDTH = 16
_INDEX = ir.IntType(32)


def padded(length: int) -> int:
    """The smallest multiple of `WIDTH` that holds `length` entries."""
    return -(-length // WIDTH) * WIDTH


class Lanes(types.Type):  # type: ignore[misc]
    """The Numba type of `width` values of one `dtype`."""

    def __init__(self, dtype: Any, width: int = WIDTH) -> None:
        self.dtype = dtype
        self.width = width
        self.is_float = isinstance(dtype, types.Float)
        super().__init__(f"Lanes({dtype}, {width})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(
            manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.width)
        )


register_model(Lanes)(_LanesModel)


def _address(context: Any, builder: Any, signature: Any, args: Any, lanes: Any) -> Any:
    """A pointer to the `lanes` that start at ``array[index]``, the first two arguments."""
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, args[0]).data
    first = builder.gep(data, [context.cast(builder, args[1], index, types.intp)])
    return builder.bitcast(first, context.get_value_type(lanes).as_pointer())


def _spread(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    """`value` as `lanes`: itself if it is a vector already, and otherwise a copy in every lane."""
    if isinstance(given, Lanes):
        return value
    empty = ir.Constant(context.get_value_type(lanes), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, lanes.dtype), _INDEX(0))
    return _shuffle(builder, first, [0] * lanes.width)


def _shuffle(builder: Any, vector: Any, sources: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(sources)), sources))


def _compare(builder: Any, lanes: Lanes, relation: str, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if lanes.is_float else builder.icmp_signed)(relation, left, right)


def _smaller(builder: Any, lanes: Lanes, left: Any, right: Any) -> Any:
    return builder.select(_compare(builder, lanes, "<", left, right), left, right)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Lowering:
    """The lanes from a flat `index` of a contiguous array on. Bounds are not checked."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, signature.return_type), align=1)

    return Lanes(array.dtype)(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Lowering:
    """The inverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, lanes), align=1)

    return types.none(array, index, lanes), generate


@intrinsic
def filled(_: Any, array: Any, value: Any) -> Lowering:
    """Lanes of the array's element type, each holding `value`."""
    lanes = Lanes(array.dtype)
    return lanes(array, value), lambda context, builder, _, args: _spread(
        context, builder, args[1], value, lanes
    )


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Lowering:
    """As `numpy.where`. `chosen` must be lanes; `otherwise` may be a scalar."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.select(args[0], args[1], _spread(context, builder, args[2], otherwise, chosen))

    return chosen(mask, chosen, otherwise), generate


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Lowering:
    """As `numpy.minimum`, on numbers that are not NaN. `right` may be a scalar."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _smaller(builder, left, args[0], _spread(context, builder, args[1], right, left))

    return left(left, right), generate


@intrinsic
def least(_: Any, lanes: Any) -> Lowering:
    """The smallest value in any lane."""

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        vector = args[0]
        width = WIDTH
        while width := width // 2:
            halves = (_shuffle(builder, vector, [*range(start, start + width)]) for start in (0, width))
            vector = _smaller(builder, lanes, *halves)
        return builder.extract_element(vector, _INDEX(0))

    return lanes.dtype(lanes), generate


@intrinsic
def as_bits(_: Any, mask: Any) -> Lowering:
    """A word whose bit k says whether a comparison held in lane k."""

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(mask), generate


@intrinsic
def load_pairs(_: Any, array: Any, index: Any) -> Lowering:
    """As `load`, with two neighbouring entries for each lane."""
    pairs = Lanes(array.dtype, 2 * WIDTH)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, pairs), align=1)

    return pairs(array, index), generate


@intrinsic
def filled_pairs(_: Any, array: Any, index: Any) -> Lowering:
    """Pairs that each hold the two entries at `index`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pair = builder.load(_address(context, builder, signature, args, Lanes(array.dtype, 2)), align=1)
        return _shuffle(builder, pair, [0, 1] * WIDTH)

    return Lanes(array.dtype, 2 * WIDTH)(array, index), generate


@intrinsic
def squared_lengths(_: Any, pairs: Any) -> Lowering:
    """For each pair (x, y) of 16-bit integers, x² + y² in 32 bits. On x86 this is one instruction."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        wide = builder.sext(args[0], context.get_value_type(Lanes(types.int32, 2 * WIDTH)))
        squares = builder.mul(wide, wide)
        return builder.add(*(_shuffle(builder, squares, [*range(at, 2 * WIDTH, 2)]) for at in (0, 1)))

    return Lanes(types.int32)(pairs), generate


def _define(operators: list[Any], emit: Callable[..., Any], *, compares: bool = False) -> None:
    """Give lanes a binary operator. ``emit(builder, lanes, left, right)`` makes its instruction."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Lowering:
        lanes = left if isinstance(left, Lanes) else right

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            operands = (
                _spread(context, builder, *pair, lanes) for pair in zip(args, signature.args, strict=True)
            )
            return emit(builder, lanes, *operands)

        return (Lanes(types.boolean, lanes.width) if compares else lanes)(left, right), generate

    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba wants the lambda's exact signature
        if isinstance(left, Lanes) or isinstance(right, Lanes):
            return lambda left, right: apply(left, right)
        return None

    for symbol in operators:
        overload(symbol, jit_options={"forceinline": True})(choose)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, lanes, *operands: getattr(builder, "f" * lanes.is_float + name)(*operands)


def _relation(symbol: str) -> Callable[..., Any]:
    return lambda builder, lanes, *operands: _compare(builder, lanes, symbol, *operands)


_define([operator.add, operator.iadd], _arithmetic("add"))
_define([operator.sub, operator.isub], _arithmetic("sub"))
_define([operator.mul, operator.imul], _arithmetic("mul"))
_define([operator.or_, operator.ior], _arithmetic("or_"))
_define([operator.and_], _arithmetic("and_"))
_define([operator.xor], _arithmetic("xor"))
_define([operator.eq], _relation("=="), compares=True)
_define([operator.le], _relation("<="), compares=True)
