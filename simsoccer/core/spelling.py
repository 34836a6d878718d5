"""Spell every mention of a name that a file declares, such as a joint's, as it was declared."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.errors import InputError, shortened

_T = TypeVar("_T")


def once_each(pairs: Iterable[tuple[str, _T]], spelt: Callable[[str], str]) -> dict[str, _T]:
    table: dict[str, _T] = {}
    for key, value in pairs:
        if spelt(key) in table:
            raise InputError(f"'{shortened(key)}' is given twice. Keep one.")
        table[spelt(key)] = value
    return table


class Spellings:
    def __init__(self, declared: Iterable[str]) -> None:
        names = list(declared)
        self._exact = set(names)  # Two names may differ only in case.
        self._folded = {name.casefold(): name for name in reversed(names)}

    def of(self, name: str) -> str:
        """An unknown name stays as it is, for the check that says what it should have been."""
        return name if name in self._exact else self._folded.get(name.casefold(), name)

    def within(self, value: _T, fields: Collection[str], *, named: bool = False) -> _T:
        """`value`, with the text and the keys in every field that `fields` lists, at any depth, respelt."""
        changed: Any = value
        if isinstance(value, str):
            changed = self.of(value) if named else value
        elif isinstance(value, tuple | list):
            changed = tuple(self.within(item, fields, named=named) for item in value)
        elif isinstance(value, dict):
            inner = {key: self.within(item, fields) for key, item in value.items()}
            changed = once_each(inner.items(), self.of) if named else inner
        elif isinstance(value, Struct):
            old = {key: getattr(value, key) for key in value.__struct_fields__}
            new = {key: self.within(item, fields, named=key in fields) for key, item in old.items()}
            changed = value if new == old else replace(value, **new)
        return cast(_T, changed)
