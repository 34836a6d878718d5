"""How legs and neck follow what is asked of them, when no joints are simulated."""

from math import exp, radians, sqrt

from simsoccer.core.command import Walk
from simsoccer.core.randomness import Normals
from simsoccer.core.robot import HeadModel, WalkModel

_AT_REST = 1e-3  # m/s or rad/s, below which legs that are asked to stand do


class Gait:
    """The velocity that the legs make: the request, within the envelope, late, and slow to change."""

    __slots__ = (
        "_follow", "_model", "_normals", "_slip_ticks", "_slips", "_speed_step", "_ticks_left",
        "_top_turn", "_turn_step", "forward", "left", "turn",
    )  # fmt: skip

    def __init__(self, model: WalkModel, tick: float, normals: Normals) -> None:
        self._model = model
        self._top_turn = model.turn
        self._follow = 1 - exp(-tick / model.lag) if model.lag > 0 else 1.0
        self._speed_step = model.acceleration * tick
        self._turn_step = radians(model.turn_acceleration_deg) * tick
        self._normals = normals
        self._slip_ticks = max(1, round(model.slip_seconds / tick))
        self._ticks_left = 0
        self._slips = [0.0, 0.0, 0.0, 0.0]
        self.forward = self.left = self.turn = 0.0

    def stop(self) -> None:
        self.forward = self.left = self.turn = 0.0

    def follow(self, walk: Walk, share: float) -> tuple[float, float, float]:
        """Advance a tick, at `share` of the top speeds at most. Gives the velocity over the carpet."""
        forward, left, turn = walk.forward, walk.left, walk.turn
        if not (forward or left or turn) and abs(self.forward) + abs(self.left) + abs(self.turn) < _AT_REST:
            self.forward = self.left = self.turn = 0.0
            return 0.0, 0.0, 0.0

        model = self._model
        largest = abs(forward) / 4 + abs(left) / 4 + abs(turn) / 4
        if largest > 1e6:  # Squaring it could overflow.
            forward, left, turn = forward / largest, left / largest, turn / largest
        a = forward / (model.forward if forward > 0 else model.backward)
        b, c = left / model.sideways, turn / self._top_turn
        effort = sqrt(a * a + b * b + c * c)
        scale = share / effort if effort > share else 1.0

        more_forward = (forward * scale - self.forward) * self._follow
        more_left = (left * scale - self.left) * self._follow
        more_turn = (turn * scale - self.turn) * self._follow
        # One factor for all three, so that the velocity stays inside the envelope while it changes.
        strain = max(
            sqrt(more_forward * more_forward + more_left * more_left) / self._speed_step,
            abs(more_turn) / self._turn_step,
            1.0,
        )
        self.forward = forward = self.forward + more_forward / strain
        self.left = left = self.left + more_left / strain
        self.turn = turn = self.turn + more_turn / strain

        self._ticks_left -= 1
        if self._ticks_left < 0:
            self._ticks_left = self._slip_ticks - 1
            self._slips = [model.slip * normal for normal in self._normals.take(4)]
        along, across, spin, veer = self._slips
        return (
            forward * (1 + along) - left * across,
            left * (1 + along) + forward * across,
            turn * (1 + spin) + self._top_turn * veer * (forward / model.forward) / 4,
        )


class Neck:
    """Pan and tilt, each moving at its own top speed towards a target within its limits."""

    __slots__ = ("_max_pan", "_pan_step", "_tilt_limits", "_tilt_step", "pan", "tilt")

    def __init__(self, model: HeadModel, tick: float) -> None:
        self._max_pan = radians(model.pan_deg)
        self._tilt_limits = radians(model.tilt_deg[0]), radians(model.tilt_deg[1])
        self._pan_step = radians(model.pan_speed_deg) * tick
        self._tilt_step = radians(model.tilt_speed_deg) * tick
        self.pan = 0.0
        self.tilt = min(max(0.0, self._tilt_limits[0]), self._tilt_limits[1])

    def follow(self, pan: float, tilt: float) -> None:
        limit, step, now = self._max_pan, self._pan_step, self.pan
        pan = limit if pan > limit else -limit if pan < -limit else pan
        self.pan = now + step if pan > now + step else now - step if pan < now - step else pan
        (low, high), step, now = self._tilt_limits, self._tilt_step, self.tilt
        tilt = high if tilt > high else low if tilt < low else tilt
        self.tilt = now + step if tilt > now + step else now - step if tilt < now - step else tilt
