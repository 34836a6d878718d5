"""Kicks by what they do, so that a team need not know a robot's names for them."""

from math import radians

from simsoccer.core.geometry import wrap
from simsoccer.core.robot import RobotModel

_STRAIGHT = radians(15)


class Repertoire:
    """Each attribute is a kick's name, or None if the robot has no such kick."""

    def __init__(self, robot: RobotModel) -> None:
        kicks = self._kicks = robot.kicks
        straight = sorted(
            (name for name in kicks if abs(kicks[name].direction) < _STRAIGHT),
            key=lambda name: kicks[name].range,
        )
        free = [name for name in straight if not kicks[name].needs_grab]
        self.can_grab = robot.grab is not None and bool(straight)
        self.shot = straight[-1] if straight else None  # the longest straight kick, with the ball held
        self.soft = straight[0] if straight else None
        self.accurate = min(
            reversed(straight), key=lambda name: kicks[name].direction_scatter_deg, default=None
        )
        self.forward = free[-1] if free else None  # the longest straight kick of a free ball
        self._free = [(kick.direction, name) for name, kick in kicks.items() if not kick.needs_grab]

    def towards(self, direction: float, tolerance: float) -> str | None:
        """The kick of a free ball whose direction is nearest to `direction`, if it is within `tolerance`."""
        off, name = min(((abs(wrap(own - direction)), name) for own, name in self._free), default=(1e9, None))
        return name if off <= tolerance else None


def widest_block(robot: RobotModel) -> str | None:
    blocks = robot.blocks
    return max(blocks, key=lambda name: abs(blocks[name].legs[1][1] - blocks[name].legs[0][1]), default=None)
