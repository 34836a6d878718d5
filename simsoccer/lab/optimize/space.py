"""The parameters that are tuned, as the axes of a unit cube."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import numpy as np

from simsoccer.core.checking import checked
from simsoccer.core.compiled import Floats
from simsoccer.core.errors import InputError, choose, suggest
from simsoccer.core.params import Parameter, dotted

_DIGITS = 5  # significant ones, so that best.toml holds exactly what was played

Values = dict[str, Any]


class Axis(NamedTuple):
    name: str
    low: float
    high: float
    start: Any  # Its type is that of the parameter: a float, a whole number or a switch.
    unit: str
    doc: str

    def value(self, share: float) -> Any:
        if isinstance(self.start, bool):
            return share >= 0.5
        exact = self.low + share * (self.high - self.low)
        value = round(exact) if isinstance(self.start, int) else float(f"{exact:.{_DIGITS}g}")
        return type(self.start)(min(max(value, self.low), self.high))

    @property
    def share(self) -> float:
        if isinstance(self.start, bool):
            return 0.65 if self.start else 0.35  # Near enough to the middle for the other to be tried.
        return float(min(max((self.start - self.low) / (self.high - self.low), 0.0), 1.0))


class Space:
    """A pattern picks every number that it matches. A switch has to be named. Unused ones are left out."""

    def __init__(
        self, parameters: Iterable[Parameter], patterns: Sequence[str], ranges: Mapping[str, object]
    ) -> None:
        known = {each.name: each for each in parameters}
        chosen = {name: known[name] for pattern in patterns for name in _matching(pattern, known)}
        narrowed: dict[str, object] = {}
        for written, value in dotted(ranges):
            if (name := choose(written, chosen, "tuned parameter in 'ranges':")) in narrowed:
                raise InputError(f"'ranges.{name}' is given twice. Keep one.")
            narrowed[name] = value
        axes = [_axis(each, narrowed.get(name)) for name, each in chosen.items()]
        skipped = _unused(chosen)
        self.axes = [axis for axis in axes if axis.name not in skipped]
        reasons = [
            f"{', '.join(name for name in skipped if skipped[name] == why)} (unused, as {why})"
            for why in dict.fromkeys(skipped.values())
        ]
        if skipped and not self.axes:
            raise InputError(
                f"'parameters' leaves nothing to tune: {'; '.join(reasons)}. "
                "Choose others from `simsoccer list NAME`."
            )
        if skipped:
            print(f"Warning: not tuning {'; '.join(reasons)}.", file=sys.stderr)

    @property
    def start(self) -> Floats:
        return np.array([axis.share for axis in self.axes])

    def values(self, point: Floats) -> Values:
        return {axis.name: axis.value(share) for axis, share in zip(self.axes, point.tolist(), strict=True)}


def _unused(chosen: Mapping[str, Parameter]) -> dict[str, str]:
    """With the reasons. One that another tuned parameter can put to use is worth tuning."""
    return {
        name: each.unused
        for name, each in chosen.items()
        if each.unused and not any(f"`{other}`" in each.unused for other in chosen)
    }


def _matching(pattern: str, known: Mapping[str, Parameter]) -> list[str]:
    if not any(mark in pattern for mark in "*?["):
        name = choose(pattern, known, "parameter in 'parameters':")
        if known[name].range is None and not isinstance(known[name].value, bool):
            raise InputError(f"'parameters' names '{name}', which has no range to search. Remove it.")
        return [name]
    names = [
        name
        for name, each in known.items()
        if fnmatchcase(name.casefold(), pattern.casefold()) and each.range is not None
    ]
    if not names:
        raise InputError(
            f"'{pattern}' in 'parameters' matches no number. {suggest(pattern, known)} "
            "`simsoccer list NAME` shows them all."
        )
    return names


def _axis(parameter: Parameter, narrowed: object) -> Axis:
    name, (least, most) = parameter.name, parameter.range or (0.0, 1.0)
    low, high = least, most
    if narrowed is not None:
        key = f"ranges.{name}"
        low, high = checked({key: narrowed}, dict[str, tuple[float, float]], source="")[key]
        if isinstance(parameter.value, int):
            low, high = float(np.ceil(low)), float(np.floor(high))
    if not low < high:
        raise InputError(
            f"the range of '{name}', {low:g} to {high:g}, is empty. Give two values, the lower first."
        )
    if low < least or high > most:
        raise InputError(f"'ranges.{name}' is wider than is allowed. Keep within {least:g} to {most:g}.")
    return Axis(name, low, high, parameter.value, parameter.unit, parameter.doc)
