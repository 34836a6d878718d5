"""What a simulation is made from."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from simsoccer.core.checking import Duration, Seed, Spec
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import League
from simsoccer.core.league_files import find_league, load_league
from simsoccer.core.players import KEEPER, SIDES, Player
from simsoccer.core.prior import Prior
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import PhysicsMode, fitted, load_robot
from simsoccer.core.rules import Players
from simsoccer.core.senses import SensorMode
from simsoccer.referee.referee import Opening

NoiseScale = Annotated[float, Meta(ge=0, le=5)]
LightingName = Literal["normal", "bright", "dim", "warm", "uneven"]
Equipment = tuple[League, tuple[RobotModel, RobotModel]]  # with the robots of home and away


class SimulationOptions(Spec, frozen=True, kw_only=True):
    """None means what the league says."""

    league: str = "aibo2006"
    robots: tuple[str, str] | None = None  # home, away
    players: Players | None = None  # in each team
    half: Duration | None = None  # s
    shootout: bool = False
    seed: Seed = 0
    sensors: SensorMode = "percepts"
    lighting: LightingName = "normal"  # matters only to a camera
    physics: PhysicsMode = "planar"
    noise: NoiseScale = 1.0  # times the robots' own
    keepers: tuple[Players, Players] = (KEEPER, KEEPER)  # the numbers of home's and away's


class Start(Struct, frozen=True):
    """A situation to begin from, in place of the side lines. In the world's frame."""

    robots: tuple[tuple[Player, Pose], ...]
    ball: Vec2
    ball_velocity: Vec2
    opening: Opening
    knows_pose: tuple[bool, ...] = ()  # for each robot: whether its agent is told where it starts
    holder: int | None = None  # the robot that holds the ball, which has to have a grab
    priors: tuple[Prior | None, ...] = ()  # likewise: what it believes, in place of that


class Setup(Struct, frozen=True):
    """Everything that decides a simulation, loaded. Equal setups give equal simulations."""

    options: SimulationOptions
    equipment: Equipment
    start: Start | None = None
    actual: Equipment | None = None  # how the equipment really behaves, which no robot is told

    @property
    def team_size(self) -> int:
        return self.options.players or self.equipment[0].rules.players

    @property
    def players(self) -> tuple[Player, ...]:
        if self.start is not None:
            return tuple(player for player, _ in self.start.robots)
        return tuple(Player(side, number) for side in SIDES for number in range(1, self.team_size + 1))


def check_keepers(keepers: tuple[int, int], team_size: int) -> None:
    if max(keepers) > team_size:
        raise InputError(f"'keepers' names number {max(keepers)}, but a team has {team_size}. Lower it.")


def load_equipment(options: SimulationOptions) -> Equipment:
    league = load_league(options.league, players=options.players)
    check_keepers(options.keepers, options.players or league.rules.players)
    if options.robots is None:
        home = away = load_robot(league.robot, beside=find_league(options.league).parent)
    else:
        home, away = map(load_robot, options.robots)
    return league, (fitted(home, options.physics), fitted(away, options.physics))
