"""Role assignment. Each robot decides for itself, from its team's reports."""

from collections.abc import Mapping
from typing import NamedTuple

from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE, Report
from simsoccer.core.geometry import Vec2

KEEPER_ROLE, ATTACKER, DEFENDER, SUPPORTER = "keeper", "attacker", "defender", "supporter"


class Claim(NamedTuple):
    role: str
    engaged: bool  # It goes for the ball, and does not keep to its role's place.
    why: str
    time_to_ball: float = NO_CHANCE  # Team-mates hear this,
    request: int = 0  # and the number of one that is asked to swap roles.


class Roles:
    """No teamwork: every field player attacks. Subclasses do better."""

    def watch(self, world: World) -> None:
        """Called in every frame."""

    def assign(self, world: World, role: str, places: Mapping[str, Vec2]) -> Claim:
        """Called a few times a second, with the present role. `places` is empty while the ball is lost."""
        return Claim(ATTACKER, True, "everybody attacks")


def field_players(world: World) -> list[Report]:
    """The team-mates that are heard, without the keeper."""
    return [report for report in world.teammates.values() if report.role != KEEPER_ROLE]


def is_for_keeper(world: World, ball: Vec2) -> bool:
    return world.number != world.game.keeper and world.own_area.in_penalty_area(ball.x, ball.y, -1, -0.05)
