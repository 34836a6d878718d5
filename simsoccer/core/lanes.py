"""Sixteen numbers that a kernel works on at once: the processor's vector instructions, written out.

LLVM turns them into whatever the machine has, from SSE2 to AVX-512 and NEON, with the same results. Unlike a
loop that it vectorises by itself, code on `Lanes` can skip the rest of its work when no lane needs it.

Lanes hold float32, int32 or truth values. A plain number beside lanes is converted to their type. Nothing
here checks an index, and all of it works only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn, Protocol, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

LANES = 16

if TYPE_CHECKING:

    class Lanes(Protocol):
        def __add__(self, other: object) -> "Lanes": ...
        def __radd__(self, other: object) -> "Lanes": ...
        def __sub__(self, other: object) -> "Lanes": ...
        def __rsub__(self, other: object) -> "Lanes": ...
        def __mul__(self, other: object) -> "Lanes": ...
        def __rmul__(self, other: object) -> "Lanes": ...
        def __truediv__(self, other: object) -> "Lanes": ...
        def __rtruediv__(self, other: object) -> "Lanes": ...
        def __and__(self, other: object) -> "Lanes": ...
        def __or__(self, other: object) -> "Lanes": ...
        def __xor__(self, other: object) -> "Lanes": ...
        def __lshift__(self, other: object) -> "Lanes": ...
        def __rshift__(self, other: object) -> "Lanes": ...
        def __lt__(self, other: object) -> "Lanes": ...
        def __gt__(self, other: object) -> "Lanes": ...
        def __abs__(self) -> "Lanes": ...

else:
    Lanes = Protocol

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Builder = Callable[..., Any]


class _Type(numba.types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


_FLOATS, _INTS, _TRUTHS = map(_Type, (numba.float32, numba.int32, numba.boolean))
_ELEMENTS = {_FLOATS: ir.FloatType(), _INTS: ir.IntType(32), _TRUTHS: ir.IntType(1)}


@register_model(_Type)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Type) -> None:
        super().__init__(manager, kind, _vector(kind))


def _vector(kind: _Type) -> Any:
    return ir.VectorType(_ELEMENTS[kind], LANES)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(_vector(_INTS), order))


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, kind: _Type) -> Any:
    if given == kind:
        return value
    number = context.cast(builder, value, given, kind.dtype)
    return _shuffle(
        builder, builder.insert_element(_vector(kind)(None), number, cgutils.int32_t(0)), [0] * LANES
    )


def _common(*given: Any) -> _Type | None:
    kinds = {each for each in given if isinstance(each, _Type)}
    plain = all(isinstance(each, _Type | numba.types.Number) for each in given)
    return kinds.pop() if len(kinds) == 1 and plain else None


def _call(builder: Any, name: str, gives: Any, *values: Any) -> Any:
    shape = ir.FunctionType(gives, [each.type for each in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)


def _binary(
    function: Any, on_floats: _Builder | None, on_ints: _Builder | None, compares: bool = False
) -> None:
    def typer(a: Any, b: Any) -> Any:
        if (kind := _common(a, b)) is None or (on_floats if kind == _FLOATS else on_ints) is None:
            return None
        return _TRUTHS if compares else kind

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind: Any = _common(*signature.args)
        build: Any = on_floats if kind == _FLOATS else on_ints
        pairs = zip(values, signature.args, strict=True)
        return build(builder, *(_as_lanes(context, builder, *pair, kind) for pair in pairs))

    type_callable(function)(lambda _: typer)
    for pair in ((_Type, _Type), (_Type, numba.types.Number), (numba.types.Number, _Type)):
        lower_builtin(function, *pair)(lower)


def _defined(typer: Callable[..., Any], lower: _Builder) -> Callable[[_Function], _Function]:
    """`lower` gets the context, the builder, the arguments' types and then their values."""

    def register(function: _Function) -> _Function:
        type_callable(function)(lambda _: typer)
        lower_builtin(function, numba.types.VarArg(numba.types.Any))(
            lambda context, builder, signature, values: lower(context, builder, signature.args, *values)
        )
        return function

    return register


def _only_in_kernels() -> NoReturn:
    raise TypeError("lanes exist only inside compiled kernels")


def _held_in(array: Any) -> _Type:
    return _FLOATS if array.dtype == numba.float32 else _INTS


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _load(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> Any:
    start = _address(context, builder, kinds[0], array, index)
    return builder.load(builder.bitcast(start, _vector(_held_in(kinds[0])).as_pointer()), align=4)


def _store(context: Any, builder: Any, kinds: Any, array: Any, index: Any, values: Any) -> Any:
    start = _address(context, builder, kinds[0], array, index)
    builder.store(values, builder.bitcast(start, values.type.as_pointer()), align=4)
    return context.get_dummy_value()


def _where(context: Any, builder: Any, kinds: Any, truths: Any, *values: Any) -> Any:
    pairs, kind = zip(values, kinds[1:], strict=True), _common(*kinds[1:]) or _FLOATS
    return builder.select(truths, *(_as_lanes(context, builder, *pair, kind) for pair in pairs))


def _any(_context: Any, builder: Any, _kinds: Any, truths: Any) -> Any:
    bits = builder.bitcast(truths, ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _leading(_context: Any, builder: Any, _kinds: Any, truths: Any) -> Any:
    bits = builder.zext(builder.bitcast(truths, ir.IntType(LANES)), cgutils.intp_t)
    return builder.cttz(builder.not_(bits), cgutils.true_bit)


@_defined(lambda: _FLOATS, lambda *_: _vector(_FLOATS)([float(lane) for lane in range(LANES)]))
def ramp() -> Lanes:
    """0.0, 1.0 and so on."""
    _only_in_kernels()


@_defined(lambda array, index: _held_in(array), _load)
def load(array: NDArray[Any], index: int) -> Lanes:
    """From a contiguous array of 32-bit numbers, by its flat index."""
    _only_in_kernels()


@_defined(lambda array, index, values: numba.none if values == _held_in(array) else None, _store)
def store(array: NDArray[Any], index: int, values: Lanes) -> None:
    _only_in_kernels()


@_defined(lambda truths, a, b: _common(a, b) or _FLOATS, _where)
def where(truths: Lanes, a: object, b: object) -> Lanes:
    _only_in_kernels()


@_defined(lambda truths: numba.boolean if truths == _TRUTHS else None, _any)
def anywhere(truths: Lanes) -> bool:
    _only_in_kernels()


@_defined(lambda truths: numba.intp if truths == _TRUTHS else None, _leading)
def leading(truths: Lanes) -> int:
    """How many lanes are true before the first that is false."""
    _only_in_kernels()


@_defined(lambda a: _FLOATS, lambda _, b, __, a: _call(b, f"llvm.sqrt.v{LANES}f32", a.type, a))
def root(a: Lanes) -> Lanes:
    _only_in_kernels()


@_defined(lambda a: _INTS, lambda _, b, __, a: b.fptosi(a, _vector(_INTS)))
def as_ints(a: Lanes) -> Lanes:
    """Rounds towards zero. The result is undefined for what does not fit."""
    _only_in_kernels()


@_defined(lambda a: _FLOATS, lambda _, b, __, a: b.sitofp(a, _vector(_FLOATS)))
def as_floats(a: Lanes) -> Lanes:
    _only_in_kernels()


@_defined(lambda a: a, lambda _, b, __, a: _shuffle(b, a, [lane // 2 for lane in range(LANES)]))
def first_half(a: Lanes) -> Lanes:
    """Its first eight values, each twice."""
    _only_in_kernels()


@_defined(lambda a: a, lambda _, b, __, a: _shuffle(b, a, [(lane + LANES) // 2 for lane in range(LANES)]))
def second_half(a: Lanes) -> Lanes:
    _only_in_kernels()


def larger(a: Lanes, b: object) -> Lanes:
    """`b` where either is NaN."""
    _only_in_kernels()


def smaller(a: Lanes, b: object) -> Lanes:
    """Likewise."""
    _only_in_kernels()


def _define_operators() -> None:
    build = ir.IRBuilder
    for function, on_floats, on_ints in (
        (operator.add, build.fadd, build.add),
        (operator.sub, build.fsub, build.sub),
        (operator.mul, build.fmul, build.mul),
        (operator.truediv, build.fdiv, None),
        (operator.and_, None, build.and_),
        (operator.or_, None, build.or_),
        (operator.xor, None, build.xor),
        (operator.lshift, None, build.shl),
        (operator.rshift, None, build.lshr),  # It shifts zeros in.
    ):
        _binary(function, on_floats, on_ints)
    for test, pick, sign in ((operator.gt, larger, ">"), (operator.lt, smaller, "<")):
        _binary(test, lambda by, a, b, sign=sign: by.fcmp_ordered(sign, a, b), None, compares=True)
        _binary(pick, lambda by, a, b, sign=sign: by.select(by.fcmp_ordered(sign, a, b), a, b), None)
    type_callable(abs)(lambda _: lambda a: a if a == _FLOATS else None)
    lower_builtin(abs, _Type)(lambda _, b, __, a: _call(b, f"llvm.fabs.v{LANES}f32", a[0].type, *a))


_define_operators()
