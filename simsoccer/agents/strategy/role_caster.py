"""The Uppsala Underdogs' roles of 2004: a line-up and a role caster, both automata from a file."""

from collections.abc import Mapping
from pathlib import Path

from simsoccer.agents.automata.compiler import Strategy
from simsoccer.agents.automata.vocabulary import Vocabulary
from simsoccer.agents.strategy.facts import FactParams, Facts
from simsoccer.agents.strategy.roles import ATTACKER, KEEPER_ROLE, Claim, Roles
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import NO_CHANCE
from simsoccer.core.geometry import Vec2

SHIPPED = Path(__file__).with_name("uppsala2004.xml")
GOALKEEPER = "goalkeeper"  # The automaton of the role that team-mates know as `KEEPER_ROLE`.


class RoleCaster(Roles):
    """`strategy` must have been built with `facts` in its vocabulary."""

    def __init__(self, strategy: Strategy, facts: Facts) -> None:
        self._strategy, self._facts = strategy, facts

    @classmethod
    def shipped(cls, params: FactParams) -> "RoleCaster":
        facts = Facts(params)
        return cls(Strategy(SHIPPED, Vocabulary(facts), play_roles=False), facts)

    def assign(self, world: World, role: str, places: Mapping[str, Vec2]) -> Claim:
        """In a state that is not named after a role, the robot keeps the one that it has."""
        strategy, self._facts.role = self._strategy, role
        lineup = strategy.lineup
        lineup.step(world)
        strategy.rolecaster.step(world)
        role = strategy.cast[strategy.rolecaster.state] or role
        seconds = NO_CHANCE if world.ball_position is None else self._facts.time_to_ball(world)
        why = f"cast in the line-up {lineup.states[lineup.state]}"
        return Claim(KEEPER_ROLE if role == GOALKEEPER else role, role == ATTACKER, why, seconds)
