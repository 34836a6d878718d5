"""Tunable numbers, each with a unit, a range and a meaning, so that tools can find and change them."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from fnmatch import fnmatchcase
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar, dataclass_transform

from simsoccer.core.errors import InputError, choose, shortened

_Value = TypeVar("_Value", float, int, bool, str)
_Params = TypeVar("_Params", bound="Params")
_UNUSED = "Unused, as "


def param(
    default: _Value,
    *,
    doc: str,
    unit: str = "1",
    range: tuple[float, float] | None = None,
    choices: tuple[str, ...] | None = None,
    file: Callable[[Path], object] | None = None,
) -> _Value:
    """Declare a parameter: a number with a `range`, a name out of `choices`, a switch, or a `file`.

    `file` checks the file when the team loads, and raises an InputError if it is wrong. The agent gets an
    absolute path, or "". The file travels with the team, and saving it reloads the team.
    """
    metadata = {"doc": doc, "unit": unit, "range": range, "choices": choices, "file": file}
    return dataclasses.field(default=default, metadata=metadata)


def group(kind: type[_Params], **defaults: Any) -> _Params:
    """Declare a group of parameters inside another, optionally with other defaults."""
    return dataclasses.field(default_factory=lambda: overridden(kind(), defaults) if defaults else kind())


@dataclass_transform(frozen_default=True)
@dataclasses.dataclass(frozen=True)
class Params:
    """Subclass it, and declare each value with `param` or `group`. Values out of range are refused.

    If it has a parameter `method`, choosing one sets the values that `PRESETS` holds under that name.
    """

    PRESETS: ClassVar[Mapping[str, Mapping[str, Any]]] = {}

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True)(cls)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Params):
                object.__setattr__(self, field.name, _valid(value, field, field.name))

    def unused_parameters(self) -> dict[str, str]:
        """Those that have no effect, given the others: for each dotted name or pattern with `*`, why not.

        A reason goes on from "Unused, as". It names in backticks a parameter that would put them to use.
        """
        return {}


class Parameter(NamedTuple):
    """One parameter, under its dotted name."""

    name: str
    value: Any
    unit: str
    range: tuple[float, float] | None
    doc: str  # For one that has no effect, it first says so, and why.

    @property
    def unused(self) -> str:
        """Why it has no effect, or "" if it has one."""
        return self.doc.removeprefix(_UNUSED).partition(". ")[0] if self.doc.startswith(_UNUSED) else ""


def describe(params: Params, prefix: str = "") -> Iterator[Parameter]:
    reasons = params.unused_parameters().items()
    for each in _declared(params, prefix):
        why = next((why for name, why in reasons if fnmatchcase(each.name, prefix + name)), "")
        yield each._replace(doc=f"{_UNUSED}{why}. {each.doc}") if why and not each.unused else each


def _declared(params: Params, prefix: str) -> Iterator[Parameter]:
    for field in dataclasses.fields(params):
        value, about = getattr(params, field.name), field.metadata
        if isinstance(value, Params):
            yield from describe(value, f"{prefix}{field.name}.")
        else:
            unit, doc = about.get("unit", "1"), about.get("doc", "")
            yield Parameter(prefix + field.name, value, unit, about.get("range"), doc)


def file_checks(params: Params, prefix: str = "") -> dict[str, Callable[[Path], object]]:
    """The parameters that are files, by their dotted names."""
    checks: dict[str, Callable[[Path], object]] = {}
    for field in dataclasses.fields(params):
        if isinstance(value := getattr(params, field.name), Params):
            checks |= file_checks(value, f"{prefix}{field.name}.")
        elif check := field.metadata.get("file"):
            checks[prefix + field.name] = check
    return checks


def overridden(params: _Params, changes: Mapping[str, Any]) -> _Params:
    """`params` with new values, given in nested tables or under dotted names."""
    known = [parameter.name for parameter in describe(params)]
    changed: set[str] = set()
    named = [(choose(written, known, "parameter"), value) for written, value in dotted(changes)]
    for name, value in sorted(named, key=lambda change: not is_method(change[0])):
        if name in changed:
            raise InputError(f"parameter '{name}' is given twice. Keep one.")
        changed.add(name)
        params = _replaced(params, name.split("."), value, name)
    return params


def is_method(name: str) -> bool:
    return name.rpartition(".")[2] == "method"


def differences(before: Params, after: Params) -> dict[str, Any]:
    """What `overridden` needs to make the second of the first."""
    old, new = ({each.name: each.value for each in describe(params)} for params in (before, after))
    methods = {name: value for name, value in new.items() if is_method(name) and value != old[name]}
    preset = {each.name: each.value for each in describe(overridden(before, methods))}
    return methods | {name: value for name, value in new.items() if value != preset[name]}


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{name.strip()}.")
        else:
            yield prefix + name.strip(), value


def _replaced(params: _Params, path: list[str], value: Any, name: str) -> _Params:
    field = next(field for field in dataclasses.fields(params) if field.name == path[0])
    if len(path) > 1:
        value = _replaced(getattr(params, field.name), path[1:], value, name)
    else:
        value = _valid(value, field, name)
        if field.name == "method" and params.PRESETS:
            usual = {
                key: getattr(type(params)(), key) for preset in params.PRESETS.values() for key in preset
            }
            params = dataclasses.replace(params, **usual | dict(params.PRESETS.get(value, {})))
    return dataclasses.replace(params, **{field.name: value})


def _valid(value: Any, field: dataclasses.Field[Any], name: str) -> Any:
    def wrong(wanted: str) -> InputError:
        return InputError(f"parameter '{name}' is {shortened(repr(value))}. Give {wanted}.")

    if isinstance(field.default, bool):
        if not isinstance(value, bool):
            raise wrong("true or false, without quotes")
        return value
    if isinstance(field.default, str):
        if not isinstance(value, str):
            raise wrong("text in quotes")
        choices = field.metadata.get("choices")
        return choose(value, choices, f"'{name}' value") if choices else value
    if not isinstance(field.default, int | float):
        return value
    low, high = field.metadata.get("range") or (-1e300, 1e300)
    unit = field.metadata.get("unit", "1")
    whole = field.type in (int, "int")
    number: Any = value
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not low <= number <= high or (whole and number != int(number)):
        in_unit = "" if unit == "1" else f" (in {unit})"
        raise wrong(f"a {'whole ' * whole}number from {low:g} to {high:g}{in_unit}, without quotes")
    return int(number) if whole else float(number)
