"""Turn parsed data into typed structs, with errors that a person can act on.

msgspec builds the structs. The walk before it forgives letter case and stray spaces in keys and names,
and words each complaint with the key, the value and the mend.
"""

import math
from collections.abc import Collection, Mapping
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import msgspec
from msgspec import Meta, inspect

from simsoccer.core.errors import InputError, choose, shortened

_T = TypeVar("_T")

IN_METRES = {"hint": "lengths are in metres"}  # A number's `extra`: said when it is too large.

# Bounds far above real use, yet low enough to catch a length given in millimetres.
Metres = Annotated[float, Meta(gt=0, le=60, extra=IN_METRES)]
Coordinate = Annotated[float, Meta(ge=-60, le=60, extra=IN_METRES)]
Point = tuple[Coordinate, Coordinate]
Short = Annotated[float, Meta(gt=0, le=2, extra=IN_METRES)]  # for a robot's parts, and things as small
Offset = Annotated[float, Meta(ge=-2, le=2, extra=IN_METRES)]  # within a robot
Spot = tuple[Offset, Offset]
Speed = Annotated[float, Meta(gt=0, le=10, extra=IN_METRES)]  # m/s
Seconds = Annotated[float, Meta(ge=0, le=1e6)]
Duration = Annotated[float, Meta(gt=0, le=1e6)]
Positive = Annotated[float, Meta(gt=0, le=1e6)]
NonNegative = Annotated[float, Meta(ge=0, le=1e6)]
Share = Annotated[float, Meta(ge=0, le=1)]
Seed = Annotated[int, Meta(ge=0, le=2**53)]
Degrees = Annotated[float, Meta(ge=-360, le=360)]


class Spec(msgspec.Struct, frozen=True):
    """A table of a file. A check across its keys raises ValueError in `__post_init__`."""

    @classmethod
    def spelt_alike(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Its values just before it is built. A table whose parts name each other evens out their case."""
        return table


def checked(data: object, kind: type[_T], *, source: str) -> _T:
    """`data` as a `kind`. Every complaint starts with `source`, if there is one."""
    prefix = f"{source}: " if source else ""
    try:
        return msgspec.convert(_tidy(data, _type_info(cast(type, kind)), ""), kind)
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None
    except msgspec.ValidationError as error:
        raise InputError(prefix + _located(error, "")) from None


def given_values(values: Mapping[str, object]) -> dict[str, Any]:
    """Arguments as a file would hold them: no None, paths as text, and NumPy's values as Python's."""
    return {key: _plain(value) for key, value in values.items() if value is not None}


def native(value: Any) -> Any:
    """A number, switch or array of NumPy's, or of a library like it, as Python's own. Others as they are."""
    return value.tolist() if hasattr(value, "dtype") and hasattr(value, "tolist") else value


def with_keys(table: Mapping[str, _T], keys: Collection[str], within: str = "") -> dict[str, _T]:
    """`table`, with each key spelt as in `keys`. InputError for any other, and for one given twice."""
    spelt: dict[str, _T] = {}
    for written, value in table.items():
        _put(spelt, choose(written, keys, f"key in '{within}':" if within else "key"), value, within)
    return spelt


def _put(table: dict[str, _T], name: str, value: _T, within: str) -> None:
    if name in table:
        raise InputError(f"'{_join(within, name)}' is given twice. Keep one.")
    table[name] = value


def _plain(value: object) -> object:
    value = native(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


@cache
def _type_info(kind: type) -> inspect.Type:
    return inspect.type_info(kind)


def _tidy(value: object, kind: inspect.Type, key: str) -> Any:
    value = native(value)
    match kind:
        case inspect.Metadata(type=inspect.FloatType() as number, extra={"hint": hint}):
            return _tidy_number(value, number, key, hint)
        case inspect.Metadata():
            return _tidy(value, kind.type, key)
        case inspect.UnionType():
            return _tidy_union(value, kind, key)
        case inspect.StructType():
            return _built(_tidy_struct(_table(value, key), kind, key), kind, key)
        case inspect.DictType():
            return _tidy_dict(_table(value, key), kind, key)
        case inspect.VarTupleType() | inspect.ListType():
            return _tidy_list(value, kind, key)
        case inspect.TupleType():
            count = len(kind.item_types)
            if not isinstance(value, list | tuple) or len(value) != count:
                raise _wrong(key, value, f"a list of {count} values, with a point in decimals")
            return [_tidy(item, each, key) for item, each in zip(value, kind.item_types, strict=True)]
        case inspect.FloatType() | inspect.IntType():
            return _tidy_number(value, kind, key)
        case inspect.LiteralType() if all(isinstance(choice, str) for choice in kind.values):
            return choose(str(value), map(str, kind.values), f"'{key}' value")
        case inspect.StrType():
            if not isinstance(value, str):
                raise _wrong(key, value, "text in quotes")
            return value.strip()
        case inspect.BoolType() if not isinstance(value, bool):
            raise _wrong(key, value, "true or false, without quotes")
    return value


def _tidy_union(value: object, kind: inspect.UnionType, key: str) -> Any:
    if value is None and kind.includes_none:
        return None
    members = [member for member in kind.types if not isinstance(member, inspect.NoneType)]
    shaped_alike = [member for member in members if _has_shape(value, member)]
    return _tidy(value, (shaped_alike or members)[0], key)


def _has_shape(value: object, kind: inspect.Type) -> bool:
    match kind:
        case inspect.StructType() | inspect.DictType():
            return isinstance(value, Mapping)
        case inspect.TupleType() | inspect.VarTupleType() | inspect.ListType():
            return isinstance(value, list | tuple)
        case inspect.StrType() | inspect.LiteralType():
            return isinstance(value, str)
    return isinstance(value, Real)


def _tidy_struct(table: Mapping[str, object], kind: inspect.StructType, key: str) -> dict[str, Any]:
    fields = {field.encode_name: field for field in kind.fields}
    given = with_keys(table, fields, key)
    tidied = {name: _tidy(value, fields[name].type, _join(key, name)) for name, value in given.items()}
    for name, field in fields.items():
        if field.required and name not in tidied:
            raise InputError(f"'{_join(key, name)}' is missing. Add it.")
    return tidied


def _tidy_dict(table: Mapping[str, object], kind: inspect.DictType, key: str) -> dict[str, Any]:
    _check_count(table, kind, key)
    tidied: dict[str, Any] = {}
    for name, value in table.items():
        _put(tidied, name.strip(), _tidy(value, kind.value_type, _join(key, name)), key)
    return tidied


def _built(table: dict[str, Any], kind: inspect.StructType, key: str) -> Any:
    """Each struct is built where its key is known: msgspec would not say which entry of a dict failed."""
    try:
        return msgspec.convert(kind.cls.spelt_alike(table) if issubclass(kind.cls, Spec) else table, kind.cls)
    except (msgspec.ValidationError, InputError) as error:
        raise InputError(_located(error, key)) from None


def _located(error: Exception, key: str) -> str:
    problem, _, place = str(error).partition(" - at `$.")
    key = _join(key, place.rstrip("`")) if place else key
    return f"in '{key}': {problem}" if key else problem


def _tidy_list(value: object, kind: inspect.CollectionType, key: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise _wrong(key, value, f"a list in [brackets], or tables each headed [[{key}]]")
    _check_count(value, kind, key)
    return [_tidy(item, kind.item_type, f"{key}[{place}]") for place, item in enumerate(value, 1)]


def _check_count(
    entries: Collection[object], kind: inspect.CollectionType | inspect.DictType, key: str
) -> None:
    has = f"'{key}' has {len(entries)} {'entry' if len(entries) == 1 else 'entries'}."
    if kind.min_length is not None and len(entries) < kind.min_length:
        raise InputError(f"{has} Give at least {kind.min_length} entries.")
    if kind.max_length is not None and len(entries) > kind.max_length:
        raise InputError(f"{has} Give at most {kind.max_length} entries.")


def _tidy_number(value: object, kind: inspect.FloatType | inspect.IntType, key: str, hint: str = "") -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _wrong(key, value, "a number, without quotes or a unit")
    number: Any = value
    if not -math.inf < number < math.inf or abs(number) > 1e300:
        raise _wrong(key, value, "a finite number")
    whole = isinstance(kind, inspect.IntType)
    if whole and number != int(number):
        raise _wrong(key, value, "a whole number")
    too_low = (kind.gt is not None and number <= kind.gt) or (kind.ge is not None and number < kind.ge)
    if too_low or (kind.le is not None and number > kind.le):
        bounds = (("above", kind.gt), ("at least", kind.ge), ("at most", kind.le))
        wanted = " and ".join(f"{words} {bound:.15g}" for words, bound in bounds if bound is not None)
        if hint and kind.le is not None and abs(number) > kind.le:
            wanted += f"; {hint}"
        raise _wrong(key, value, f"a value that is {wanted}")
    return int(number) if whole else float(number)


def _table(value: object, key: str) -> Mapping[str, object]:
    if not isinstance(value, Mapping):
        raise _wrong(key, value, f"a table headed [{key}]")
    return value


def _join(key: str, name: str) -> str:
    return f"{key}.{shortened(name)}" if key else shortened(name)


def _wrong(key: str, value: object, wanted: str) -> InputError:
    return InputError(f"'{key}' is {shortened(repr(value))}. Give {wanted}.")


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key. Anything else is replaced whole."""
    both, unchanged = dict(base), {key.casefold(): key for key in base}
    for written, value in changes.items():
        key = unchanged.pop(written.strip().casefold(), None)
        if key is None and written.strip().casefold() in map(str.casefold, base):
            raise InputError(f"'{written}' is given twice. Keep one.")
        key = key or written
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        both[key] = merged(base[key], value) if both_tables else value
    return both
