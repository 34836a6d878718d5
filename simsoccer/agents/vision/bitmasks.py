"""Compare 64 bytes at once, for kernels. Bit k of a result is about the byte k places on.

LLVM makes of each the widest vector instructions that the processor has. None checks bounds, so an array
needs `LANES` bytes after the last place asked for. Kernels freeze these: after edits, delete `__pycache__`.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 64
_BYTES, _WORD = ir.VectorType(ir.IntType(8), LANES), ir.IntType(LANES)


def _load(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    return builder.load(builder.bitcast(first, _BYTES.as_pointer()), align=1)


def _spread(builder: Any, value: Any) -> Any:
    zero = ir.IntType(32)(0)
    first = builder.insert_element(_BYTES(None), builder.trunc(value, _BYTES.element), zero)
    return builder.shuffle_vector(first, first, ir.VectorType(zero.type, LANES)(None))


def _equal(_typing: Any, array: Any, _first: Any, _second: Any) -> Any:
    """Where the bytes from `first` on equal those from `second` on."""

    def build(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        first, second = (_load(context, builder, array, given[0], at) for at in given[1:])
        return builder.bitcast(builder.icmp_unsigned("==", first, second), _WORD)

    return types.int64(array, types.int64, types.int64), build


def _within(_typing: Any, array: Any, _at: Any, _low: Any, _high: Any) -> Any:
    """Where the bytes from `at` on are at least `low` and at most `high`."""

    def build(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
        values = _load(context, builder, array, given[0], given[1])
        above = builder.icmp_unsigned(">=", values, _spread(builder, given[2]))
        below = builder.icmp_unsigned("<=", values, _spread(builder, given[3]))
        return builder.bitcast(builder.and_(above, below), _WORD)

    return types.int64(array, types.int64, types.int64, types.int64), build


def _lowest_bit(_typing: Any, _bits: Any) -> Any:
    """Its number; `LANES` if none is set."""
    return types.int64(types.int64), lambda _c, builder, _s, given: builder.cttz(given[0], ir.IntType(1)(0))


def _bit_count(_typing: Any, _bits: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, given: builder.ctpop(given[0])


def _prefetch(_typing: Any, array: Any, _at: Any) -> Any:
    """Ask for the 64 bytes at `at`, which will soon be read. It may be outside the array."""

    def build(context: Any, builder: Any, _signature: Any, given: Any) -> None:
        first = builder.gep(context.make_array(array)(context, builder, given[0]).data, [given[1]])
        number = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [first.type, number, number, number])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(fetch, [first, number(0), number(2), number(1)])  # to read, into level 2, data

    return types.none(array, types.int64), build


equal, within, lowest_bit, bit_count, prefetch = map(
    intrinsic, (_equal, _within, _lowest_bit, _bit_count, _prefetch)
)
