"""What an agent tells those who watch it. Only `count` and `measure` cost time while nobody does."""

import sys
from collections.abc import Iterable, Sequence
from math import isfinite
from numbers import Real
from types import FrameType
from typing import Any

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import INSPECTED, UNWATCHED, Drawing, TraceStep
from simsoccer.core.measurement import Measurement, gather, measurement

_MOST = 200  # steps, values or drawings in a frame, and points in a drawing
_MOST_VARIABLES = 12
_LONGEST_TEXT = 500

Traced = tuple[list[TraceStep], dict[str, float | str], list[Drawing]]


class Trace:
    """No method raises, whatever it is given: watching must not change a match."""

    def __init__(self) -> None:
        self.listening: int = UNWATCHED
        self._steps: list[TraceStep] = []
        self._callers: list[int] = []  # how deep in Python's stack each open skill is
        self._values: dict[str, float | str] = {}
        self._drawings: list[Drawing] = []
        self.measured: dict[object, Measurement] = {}  # in this frame

    def count(self, name: str, times: int = 1) -> None:
        """Add to the team's count of this name, which the match's result holds."""
        gather(self.measured, measurement("count", name, times))

    def measure(self, name: str, value: float) -> None:
        """Add a value to the team's of this name. The match's result holds their mean, spread and range."""
        gather(self.measured, measurement("measure", name, value))

    def note(self, skill: str, why: str) -> None:
        """Say which skill runs, and why. An inspector also gets the caller's simple local variables."""
        if not self.listening or len(self._steps) >= _MOST:
            return
        if self.listening < INSPECTED:
            self._steps.append(TraceStep(_text(skill), _text(why)))
            return
        caller = sys._getframe(1)
        depth = _stack_depth(caller)
        self._callers = [*(other for other in self._callers if other < depth), depth]
        self._steps.append(TraceStep(_text(skill), _text(why), len(self._callers) - 1, _variables(caller)))

    def extend(self, steps: Sequence[TraceStep]) -> None:
        """Take steps that were noted elsewhere."""
        if self.listening:
            for step in steps[: _MOST - len(self._steps)]:
                variables = tuple((_text(name), _text(value)) for name, value in step.variables[:_MOST])
                depth = min(max(step.depth, 0), _MOST)
                self._steps.append(TraceStep(_text(step.skill), _text(step.why), depth, variables))

    def show(self, name: str, value: object) -> None:
        """Put a value in the inspector, which can plot it if it is a number."""
        if self.listening == INSPECTED and len(self._values) < _MOST:
            number: Any = value
            plottable = isinstance(value, Real) and abs(number) < 1e300
            self._values[_text(name)] = float(number) if plottable else _brief(value) or _text(value)

    def draw(self, *points: Vec2 | Pose, radius: float = 0.0, colour: str = "", label: str = "") -> None:
        """Draw on the inspector's field: a dot or a circle at one point, or a line through several."""
        if self.listening == INSPECTED and len(self._drawings) < _MOST:
            try:
                places = tuple(_place(point) for point in points[:_MOST])
                self._drawings.append(Drawing(places, _place((radius, 0)).x, _text(colour), _text(label)))
            except Exception:
                self.show("draw", "needs points such as Vec2(1.0, 0.5), and a finite radius")

    def so_far(self) -> Traced:
        """What this frame holds until now."""
        return self._steps.copy(), self._values.copy(), self._drawings.copy()

    def repeat(self, traced: Traced | None) -> None:
        """Show an earlier frame's decision, which still stands. None if nobody watched it being made."""
        steps, values, drawings = traced or ([TraceStep("Persist", "its last decision stands")], {}, [])
        self._steps = steps.copy()
        if self.listening == INSPECTED:
            self._values, self._drawings = values.copy(), drawings.copy()

    def take(self) -> tuple[TraceStep, ...]:
        """Hand over this frame's steps and start afresh."""
        steps, self._steps, self._callers = tuple(self._steps), [], []
        return steps

    def take_measured(self) -> tuple[Measurement, ...]:
        measured, self.measured = tuple(self.measured.values()), {}
        return measured

    def take_shown(self) -> tuple[tuple[tuple[str, float | str], ...], tuple[Drawing, ...]]:
        """As `take`, for values and drawings."""
        shown = tuple(self._values.items()), tuple(self._drawings)
        self._values, self._drawings = {}, []
        return shown


def _text(value: object) -> str:
    try:
        return str(value)[:_LONGEST_TEXT].encode(errors="replace").decode()
    except Exception:
        return f"<{type(value).__name__}>"


def _place(point: Any) -> Vec2:
    x, y = map(float, (point.x, point.y) if isinstance(point, Vec2 | Pose) else point)
    if not (isfinite(x) and isfinite(y)):
        raise ValueError
    return Vec2(x, y)


def _stack_depth(frame: FrameType | None) -> int:
    depth = 0
    while frame is not None:
        frame, depth = frame.f_back, depth + 1
    return depth


def _variables(frame: FrameType) -> tuple[tuple[str, str], ...]:
    """Its locals, and the attributes of its `self`."""
    local = dict(frame.f_locals)
    state: Iterable[tuple[str, object]] = getattr(local.get("self"), "__dict__", {}).items()
    found = ((_text(name).lstrip("_"), _brief(value)) for name, value in (*local.items(), *state))
    return tuple((name, value) for name, value in found if name and value)[:_MOST_VARIABLES]


def _brief(value: Any) -> str:
    """Empty for anything but numbers, text and points."""
    if type(value) in (Vec2, Pose):
        return f"({', '.join(_brief(getattr(value, name)) for name in value.__struct_fields__)})"
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) >= 1e4 else f"{value:.2f}"
    return _text(value)[:40] if type(value) in (bool, int, str) else ""
