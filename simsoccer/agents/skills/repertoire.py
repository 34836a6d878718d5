"""Kicks by what they do, so that a team need not know a robot's names for them."""

from math import inf, radians

from simsoccer.agents.world.model import World
from simsoccer.core.errors import suggest
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.robot import RobotModel

_STRAIGHT = radians(15)
_SIDEWAYS = radians(100)
_ENOUGH = 0.9  # of a pass's distance. Whoever takes it meets the ball a little early.
_BEFORE_GOAL = 0.3  # m, within which a target counts as in the goal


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
        self._straight = straight
        self._free = [(kick.direction, name) for name, kick in kicks.items() if not kick.needs_grab]

    def towards(self, direction: float, tolerance: float) -> str | None:
        """The kick of a free ball whose direction is nearest to `direction`, if it is within `tolerance`."""
        off, name = min(((abs(wrap(own - direction)), name) for own, name in self._free), default=(1e9, None))
        return name if off <= tolerance else None

    def for_pass(
        self, distance: float, *, held: bool = True, direction: float = 0.0, within: float = inf
    ) -> str | None:
        """The softest kick that rolls `distance`, or else `shot` if the ball is held and `forward` if not.

        A held ball is kicked straight. A free one may go sideways too: of equals, the nearest to `direction`.
        A softer kick has to meet the ball `within` so many seconds.
        """
        kicks, hardest = self._kicks, self.shot if held else self.forward
        if hardest is None:
            return None
        names = self._straight if held else [name for own, name in self._free if abs(own) < _SIDEWAYS]
        names = [name for name in names if kicks[name].window[0] <= within]
        return min(
            (name for name in names if _ENOUGH * distance <= kicks[name].range < kicks[hardest].range),
            key=lambda name: (kicks[name].range, abs(wrap(kicks[name].direction - direction))),
            default=hardest,
        )


def is_pass(world: World, target: Vec2) -> bool:
    """Whether the ball should stop at `target`: that is on the field, and not in their goal."""
    in_goal = target.x > world.their_goal.x - _BEFORE_GOAL and abs(target.y) < world.league.goals.width / 2
    return not in_goal and world.field.clearance(target.x, target.y) > 0


def say_kick_is_missing(world: World, skill: str, kick: str | None, instead: str) -> None:
    kicks = world.robot.kicks
    mend = suggest(str(kick), kicks) if kicks else "It has no kicks at all."
    world.cannot(skill, f"{world.robot.name} has no kick {kick!r:.60}, so {instead}. {mend}")


def can_do(world: World, skill: str, kick: str | None, instead: str) -> bool:
    """Whether the robot can do this kick now. If not, it says so, and what the skill does `instead`."""
    robot = world.robot
    if kick is None or kick not in robot.kicks:
        say_kick_is_missing(world, skill, kick, instead)
        return False
    if robot.kicks[kick].needs_grab and not world.holding:
        world.cannot(skill, f"'{kick}' needs the ball held, so {instead}. Run GrabBall first.")
        return False
    return True


def widest_block(robot: RobotModel) -> str | None:
    blocks = robot.blocks
    return max(blocks, key=lambda name: abs(blocks[name].legs[1][1] - blocks[name].legs[0][1]), default=None)
