"""Who plays, on what field, and in which direction."""

from collections.abc import Sequence
from math import cos, sin

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, SIDES, Player, Side
from simsoccer.core.robot import Body, RobotModel
from simsoccer.referee.spots import CLEARANCE


class Lineup:
    """The facts that every rule needs. Lists run by robot index."""

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        bodies: Sequence[Body],
        half: int,
        keepers: tuple[int, int] = (KEEPER, KEEPER),
        models: Sequence[RobotModel] = (),
    ) -> None:
        if len(players) != len(bodies):
            raise ValueError(f"{len(players)} players need as many bodies, not {len(bodies)}")
        self.league = league
        self.players = tuple(players)
        self.bodies = tuple(bodies)
        self.radii = [body.radius for body in bodies]
        self.is_keeper = [player.number == keepers[player.side == "away"] for player in players]
        self.keepers = keepers
        self.blocks = [model.blocks for model in models] or [{}] * len(players)
        by_number = sorted(range(len(players)), key=lambda index: players[index].number)
        # Each side's robots, lowest number first, so that no rule depends on the order of the list.
        self.squads = {side: [index for index in by_number if players[index].side == side] for side in SIDES}
        self.start_half(half)

    def start_half(self, half: int, *, swapped: bool = False) -> None:
        self.half, self.swapped = half, swapped
        self.ends = [self.end(player.side) for player in self.players]

    def end(self, side: Side) -> int:
        """+1 if `side` attacks the goal at +x, else -1."""
        return 1 if (side == "home") == ((self.half == 1) != self.swapped) else -1

    def attacker_of(self, end: int) -> Side:
        return "home" if self.end("home") == end else "away"

    def ticks(self, seconds: float) -> int:
        return round(seconds * self.league.ticks_per_second)

    def whole_seconds(self, ticks: int) -> int:
        """Rounded up, as a countdown shows them."""
        return -(-ticks // self.league.ticks_per_second)

    def touch_line(self, index: int) -> float:
        """How far from the long axis a robot is put to enter the field: on the side line, or by the wall."""
        field = self.league.field
        return field.width / 2 - (self.radii[index] + 1.5 * CLEARANCE if field.wall_height else 0.0)

    def in_own_area(self, index: int, robot: RobotState) -> bool:
        return self.league.field.in_penalty_area(robot.x, robot.y, -self.ends[index])

    def keeps_goal(self, index: int, robot: RobotState) -> bool:
        """Whether this is a keeper in its own area, where it has privileges."""
        return self.is_keeper[index] and self.in_own_area(index, robot)

    def may_handle(self, index: int, robot: RobotState) -> bool:
        """The same by the later rules, for which a foot on the area's line is enough."""
        return self.is_keeper[index] and self.touches_area(index, robot, -self.ends[index])

    def dives(self, index: int, robot: RobotState) -> bool:
        block = self.blocks[index].get(robot.motion or "")
        return block is not None and block.dives

    def is_down(self, index: int, robot: RobotState) -> bool:
        """Whether it is off its feet: fallen, getting up or diving."""
        return bool(robot.fallen) or self.dives(index, robot)

    def reach(self, index: int, robot: RobotState, x: float, y: float) -> float:
        """How far its body reaches from its centre, in the direction of the world's unit vector (x, y)."""
        c, s = cos(robot.theta), sin(robot.theta)
        ahead, left = c * x + s * y, c * y - s * x
        return max(ahead * corner[0] + left * corner[1] for corner in self.bodies[index].outline)

    def gap(self, index: int, robot: RobotState, point: Vec2) -> float:
        """From its body to a point."""
        way = point - robot.position
        return way.length and way.length - self.reach(index, robot, way.x / way.length, way.y / way.length)

    def touches_area(self, index: int, robot: RobotState, end: int, *, goal_area: bool = False) -> bool:
        """Whether any part of it is on or within the lines of the penalty area or the goal area at `end`."""
        field = self.league.field
        inside, line = field.in_goal_area if goal_area else field.in_penalty_area, field.line_width / 2
        if not inside(robot.x, robot.y, end, line + self.radii[index]):
            return False
        if robot.x * end - self.reach(index, robot, -end, 0.0) > field.length / 2 + line:
            return False
        y = max(abs(robot.y) - self.reach(index, robot, 0.0, -1.0 if robot.y > 0 else 1.0), 0.0)
        return inside(robot.x + end * self.reach(index, robot, end, 0.0), y, end, line)

    def touches_goal_line(self, index: int, robot: RobotState, end: int) -> bool:
        off = robot.x * end - self.league.field.length / 2
        return (
            abs(off)
            <= self.reach(index, robot, -end if off > 0 else end, 0.0) + self.league.field.line_width / 2
        )

    def is_off_field(self, index: int, robot: RobotState) -> bool:
        """Whether all of it is on the border strip. The inside of its own goal counts as field."""
        league, own_end = self.league, -self.ends[index]
        field, line = league.field, league.field.line_width / 2
        if (
            abs(robot.y) - self.reach(index, robot, 0.0, -1.0 if robot.y > 0 else 1.0)
            > field.width / 2 + line
        ):
            return True
        behind = (
            abs(robot.x) - self.reach(index, robot, -1.0 if robot.x > 0 else 1.0, 0.0)
            > field.length / 2 + line
        )
        return behind and not (
            0 < robot.x * own_end < field.length / 2 + league.goals.depth
            and abs(robot.y) < league.goals.post_y
        )
