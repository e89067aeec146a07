"""Single machine instructions that Numba has no name for, and loops that it can keep tight."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic

from hadqubo.samplers.simd.jit import Array, inlined

Lowering = tuple[Any, Callable[..., Any]]
intrinsic: Callable[[Callable[..., Lowering]], Callable[..., Any]] = _intrinsic


@inlined
def span(starts: Array, index: int) -> range:
    """From ``starts[index]`` to the next start. Unsigned, to spare Numba's test for a negative index."""
    return range(np.uint64(starts[np.uint64(index)]), np.uint64(starts[np.uint64(index + 1)]))


@intrinsic
def count_ones(_: Any, word: Any) -> Lowering:
    """The number of set bits in a 64-bit word."""
    return types.int64(word), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest_one(_: Any, word: Any) -> Lowering:
    """The position of the lowest set bit of a 64-bit word that is not zero."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, True))

    return types.int64(word), generate


@intrinsic
def stopped(_: Any, flag: Any) -> Lowering:
    """Whether another thread has set ``Stop.flag``. The atomic load cannot be hoisted out of a loop."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        return builder.trunc(builder.load_atomic(data, "monotonic", 1), context.get_value_type(types.boolean))

    return types.boolean(flag), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Lowering:
    """Start fetching ``array[index]`` into the cache. A wrong index does no harm."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> None:
        data = context.make_array(array)(context, builder, args[0]).data
        offset = context.cast(builder, args[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, to keep, as data

    return types.none(array, index), generate
