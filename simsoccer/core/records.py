"""Named fields for the rows of the tables that kernels work on.

A table is a plain array, which a kernel views as records: `records(table, Robot)[0].theta`. A structured
array would name its fields by itself, but numba takes up to 20 times as long to accept one as an argument,
and NumPy as much longer to copy it.

A kernel's cache does not notice edits to a record in another file. After one, delete its `__pycache__`.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from msgspec import Struct
from msgspec.structs import astuple
from numba.extending import lower_builtin, type_callable, typeof_impl
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

from simsoccer.core.compiled import Floats

if TYPE_CHECKING:  # A kernel widens it as soon as it computes with it.
    Int32 = int
else:
    Int32 = np.int32


class Record(Struct, gc=False):
    """A row. Its fields are numbers of the table's own type, or other records."""


_Kind = TypeVar("_Kind", bound=Record)


def records(table: NDArray[Any], kind: type[_Kind]) -> Sequence[_Kind]:
    """A view of a contiguous table, which may be flat. It is free in a kernel, and slow outside.

    One record points into the table, and does not keep alive a table that the kernel itself has made.
    """
    return cast(Sequence[_Kind], table.view(_dtype(kind)).reshape(-1).view(np.recarray))


def as_row(record: Record) -> Floats:
    return np.array(_values(record), np.float64)


def as_table(rows: Iterable[_Kind], kind: type[_Kind]) -> Floats:
    return np.array([_values(row) for row in rows], np.float64).reshape(-1, width(kind))


def blank_table(count: int, kind: type[Record]) -> Floats:
    return np.zeros((count, width(kind)))


@cache
def width(kind: type[Record]) -> int:
    """How many columns its table has."""
    return sum(map(_width, get_type_hints(kind).values()))


def column(kind: type[Record], field: str) -> int:
    """Where a field begins, for Python that reads or writes a table in every tick."""
    return columns(kind, field, field).start  # type: ignore[no-any-return]


def columns(kind: type[Record], first: str, last: str) -> slice:
    """From one field to another, with both."""
    widths, names = [_width(each) for each in get_type_hints(kind).values()], kind.__struct_fields__
    return slice(sum(widths[: names.index(first)]), sum(widths[: names.index(last) + 1]))


def _width(kind: type) -> int:
    return width(kind) if issubclass(kind, Record) else 1


def _values(record: Record) -> tuple[float, ...]:
    fields = astuple(record)
    if _is_flat(type(record)):
        return fields
    return tuple(
        value for each in fields for value in (_values(each) if isinstance(each, Record) else [each])
    )


@cache
def _is_flat(kind: type) -> bool:
    return not any(issubclass(each, Record) for each in get_type_hints(kind).values())


@cache
def _dtype(kind: type) -> np.dtype[Any]:
    if not issubclass(kind, Record):
        return np.dtype(kind)
    return np.dtype([(name, _dtype(each)) for name, each in get_type_hints(kind).items()], align=True)


def _numba_type(kind: type, _context: Any) -> Any:
    return numba.types.DType(numba.from_dtype(_dtype(kind))) if issubclass(kind, Record) else None


def _type_records(_context: Any) -> Any:
    def typer(table: Any, kind: Any) -> Any:
        fits = table.layout == "C" and _holds_only(kind.dtype, table.dtype)
        return numba.types.Array(kind.dtype, 1, "C", readonly=not table.mutable) if fits else None

    return typer


def _holds_only(field: Any, number: Any) -> bool:
    if isinstance(field, numba.types.Record):
        return all(_holds_only(each, number) for _, each in field.members)
    return bool(field == number)


def _lower_records(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """In place: an overload is shared by kernels that count references and by those that do not."""
    given, wanted = signature.args[0], signature.return_type
    table = context.make_array(given)(context, builder, arguments[0])
    numbers = context.get_constant(numba.intp, wanted.dtype.size * 8 // given.dtype.bitwidth)
    count = builder.udiv(table.nitems, numbers)
    if given.ndim == 1:
        misfits = builder.icmp_unsigned("!=", builder.mul(count, numbers), table.nitems)
    else:
        misfits = builder.icmp_unsigned("!=", builder.extract_value(table.shape, given.ndim - 1), numbers)
    with builder.if_then(misfits, likely=False):
        context.call_conv.return_user_exc(builder, ValueError, ("the table's width is not its record's",))
    view, size = (
        context.make_array(wanted)(context, builder),
        context.get_constant(numba.intp, wanted.dtype.size),
    )
    data = builder.bitcast(table.data, view.data.type)
    populate_array(view, data=data, shape=[count], strides=[size], itemsize=size, meminfo=table.meminfo)
    if context.enable_nrt:
        context.nrt.incref(builder, wanted, view._getvalue())
    return view._getvalue()


typeof_impl.register(type(Record), _numba_type)
type_callable(records)(_type_records)
lower_builtin(records, numba.types.Array, numba.types.DType)(_lower_records)
