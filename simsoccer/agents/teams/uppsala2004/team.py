"""The team."""

from pathlib import Path
from typing import Any, ClassVar

from msgspec import msgpack
from msgspec.structs import replace

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.automata.compiler import Strategy
from simsoccer.agents.automata.machine import Machine
from simsoccer.agents.automata.vocabulary import Vocabulary
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.role_team import RoleTeam, RoleTeamParams
from simsoccer.agents.skills.action import STAND_STILL, Action
from simsoccer.agents.strategy.facts import Facts
from simsoccer.agents.strategy.parts import PositioningParams, RoleParams
from simsoccer.agents.strategy.role_caster import GOALKEEPER, SHIPPED, RoleCaster
from simsoccer.agents.strategy.roles import ATTACKER, KEEPER_ROLE, SUPPORTER
from simsoccer.agents.teams.uppsala2004.database import encode_record
from simsoccer.agents.teams.uppsala2004.tactics import TacticParams, Tactics
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import RadioParams, Report, is_compact
from simsoccer.core.insight import Insight
from simsoccer.core.params import Params, group, param

_INTERRUPTED = 0.5  # s without playing, after which a role starts afresh
_STRATEGY = "The XML file of automata. Empty: the shipped one."


def _check_strategy(path: Path) -> None:
    Strategy(path, Vocabulary(Facts, Tactics))


class Uppsala2004Params(RoleTeamParams):
    vision: VisionParams = group(VisionParams, method="uppsala2004")
    localization: LocalizationParams = group(LocalizationParams, method="uppsala2004")
    roles: RoleParams = group(RoleParams, method="uppsala2004")
    positioning: PositioningParams = group(PositioningParams, method="uppsala2004")
    # The database is replicated once a second, and a record outlives one lost message.
    radio: RadioParams = group(RadioParams, interval=0.99, memory=2.2)
    strategy: str = param("", doc=_STRATEGY, file=_check_strategy)
    tactics: TacticParams = group(TacticParams)

    def unused_parameters(self) -> dict[str, str]:
        reasons = super().unused_parameters()
        for pattern in ("roles.uppsala2004.*", "walk.*"):  # Its automata use these, whoever casts the roles.
            reasons.pop(pattern, None)
        return reasons


class Uppsala2004(RoleTeam):
    """A subclass adds words with `@predicate`, `@action`, `@operator` and `@timeout`.

    It names its file as in `class Mine(Uppsala2004, strategy="mine.xml")`.
    """

    Parameters: ClassVar[type[Params]] = Uppsala2004Params

    def __init_subclass__(cls, strategy: str | None = None, **others: Any) -> None:
        """Its parameter `strategy` is checked against its own words."""
        super().__init_subclass__(**others)
        default = getattr(cls.Parameters, "strategy", "") if strategy is None else str(strategy)
        field = param(
            default, doc=_STRATEGY, file=lambda path: Strategy(path, Vocabulary(Facts, Tactics, cls))
        )
        body = {"__annotations__": {"strategy": str}, "strategy": field}
        cls.Parameters = type(cls.Parameters.__name__, (cls.Parameters,), body)

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        params: Uppsala2004Params = self.params
        self.facts, self.tactics = Facts(params.roles.uppsala2004), Tactics(self, params.tactics)
        words = Vocabulary(self.facts, self.tactics, self)
        self.strategy = Strategy(Path(params.strategy or SHIPPED), words)
        if isinstance(self.roles, RoleCaster):
            self.roles = RoleCaster(self.strategy, self.facts)
        self._casts = isinstance(self.roles, RoleCaster)
        self._running: Machine | None = None
        self._played = -1e9

    def play(self, world: World) -> Action:
        now = world.time
        if now - self._played > _INTERRUPTED:
            self._running = None
        self._played = now
        if world.is_keeper and not self._casts:
            self.role = KEEPER_ROLE
        else:
            self._share_out(world)
            self.facts.role = self.claim.role
        if self.role == KEEPER_ROLE:
            return self._run(world, GOALKEEPER, KEEPER_ROLE)
        if self._casts:
            return self._run(world, self.role)
        if self.claim.engaged or world.holding:
            return self.attack(world)
        return self._run(world, SUPPORTER if self.role == ATTACKER else self.role, SUPPORTER)

    def attack(self, world: World) -> Action:
        return self._run(world, ATTACKER)

    def insight(self) -> Insight:
        strategy = self.strategy
        machines = self._running, *((strategy.rolecaster, strategy.lineup) if self._casts else ())
        return replace(super().insight(), automata=tuple(each.shown() for each in machines if each))

    def _run(self, world: World, role: str, otherwise: str = "") -> Action:
        machine = self.strategy.roles.get(role) or self.strategy.roles.get(otherwise)
        if machine is not self._running and machine is not None:
            machine.restart()
        self._running = machine
        if machine is None:
            world.note("Strategy", "it has no role that an automaton plays")
            return STAND_STILL
        return machine.act(world) or STAND_STILL

    def _report(self, world: World) -> bytes | None:
        data = super()._report(world)
        if data is None or is_compact(data):
            return data
        return encode_record(msgpack.decode(data, type=Report), world.league.radio.max_bytes)
