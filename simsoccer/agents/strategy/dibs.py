"""Dibs, UT Austin Villa's first teamwork of 2003: the nearest robot gets the ball."""

from collections.abc import Mapping

from simsoccer.agents.strategy.roles import ATTACKER, Claim, Roles, field_players
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Params, param

WAITING = "waiting"  # a role without a place: it stands and watches


class DibsParams(Params):
    period: float = param(
        0.5, unit="s", range=(0.1, 3.0), doc="Time over which the ball's distance is averaged."
    )
    call_within: float = param(0.25, unit="m", range=(0.0, 1.0), doc="This near, it calls the ball.")
    support_distance: float = param(1.0, unit="m", range=(0.3, 3.0), doc="How near those without dibs come.")


class Dibs(Roles):
    def __init__(self, params: DibsParams) -> None:
        self._params = params
        self._distances: list[float] = []
        self._frames = 0
        self._announced = NO_CHANCE

    def watch(self, world: World) -> None:
        if world.percepts.ball is not None:
            self._distances.append(world.percepts.ball.distance)
        self._frames += 1
        if self._frames * world.league.tick >= self._params.period:
            seen = sorted(self._distances)
            kept = seen[len(seen) // 5 : len(seen) - len(seen) // 5]
            self._announced = sum(kept) / len(kept) if 2 * len(seen) >= self._frames else NO_CHANCE
            self._distances, self._frames = [], 0

    def assign(self, world: World, role: str, places: Mapping[str, Vec2]) -> Claim:
        ball, params = world.ball, self._params
        if world.holding or (role == ATTACKER and ball is not None and ball.distance < params.call_within):
            return Claim(ATTACKER, True, "it has called the ball", 0.0)
        seconds = min(self._announced / world.robot.walk.forward, NO_CHANCE)
        if all((seconds, world.number) < (mate.time_to_ball, mate.number) for mate in field_players(world)):
            return Claim(ATTACKER, True, "it has dibs", seconds)
        far = ball is None or ball.distance > params.support_distance
        return Claim(WAITING, far, "another has dibs", seconds)
