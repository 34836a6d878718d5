"""Who plays, on what field, and in which direction."""

from collections.abc import Sequence

from simsoccer.core.ground_truth import RobotState
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, SIDES, Player, Side
from simsoccer.core.robot import Body
from simsoccer.referee.spots import CLEARANCE


class Lineup:
    """The facts that every rule needs. Lists run by robot index."""

    def __init__(self, league: League, players: Sequence[Player], bodies: Sequence[Body], half: int) -> None:
        if len(players) != len(bodies):
            raise ValueError(f"{len(players)} players need as many bodies, not {len(bodies)}")
        self.league = league
        self.players = tuple(players)
        self.bodies = tuple(bodies)
        self.radii = [body.radius for body in bodies]
        self.is_keeper = [player.number == KEEPER for player in players]
        by_number = sorted(range(len(players)), key=lambda index: players[index].number)
        # Each side's robots, lowest number first, so that no rule depends on the order of the list.
        self.squads = {side: [index for index in by_number if players[index].side == side] for side in SIDES}
        self.start_half(half)

    def start_half(self, half: int) -> None:
        self.half = half
        self.ends = [self.end(player.side) for player in self.players]

    def end(self, side: Side) -> int:
        """+1 if `side` attacks the goal at +x, else -1."""
        return 1 if (side == "home") == (self.half == 1) else -1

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
