"""ALAutonomousLife, which is on when a Nao boots: the robot stands, and looks about of its own accord."""

from math import sin

from simsoccer.emulators.nao_legs import Legs

_GLANCE_EVERY, _GLANCE = 2.5, 1.0  # s


class Life:
    def __init__(self, legs: Legs) -> None:
        self._legs, self._state = legs, "solitary"

    def getState(self) -> str:
        return self._state

    def setState(self, state: str) -> None:
        """Switched off, it leaves the robot at rest; switched on, it wakes it."""
        if state not in ("solitary", "disabled"):
            raise RuntimeError(f"ALAutonomousLife: invalid state transition: {self._state} to {state}")
        if state != self._state:
            self._state = state
            self._legs.stiffen_all(float(state == "solitary"))


def look_about(life: Life, legs: Legs) -> None:
    """Before each tick. The manual does not say where it looks, so the glances are made up."""
    glance, since = divmod(legs.now, _GLANCE_EVERY)
    if life.getState() != "disabled" and since > _GLANCE_EVERY - _GLANCE:
        legs.aim({"HeadYaw": 0.9 * sin(2.4 * glance + 1), "HeadPitch": -0.3})
