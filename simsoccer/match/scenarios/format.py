"""The tables of a scenario file. Positions are in the world's frame."""

from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import Coordinate, Duration, Metres, Seconds, Share, Spec
from simsoccer.core.players import Player, Side
from simsoccer.core.robot_files import PhysicsMode
from simsoccer.core.rules import MAX_PLAYERS, Players
from simsoccer.core.senses import SensorMode, SetPlay
from simsoccer.simulation.options import LightingName, NoiseScale

# A number, or [lowest, highest] for one that is drawn anew for each seed. It has no bounds here: msgspec
# crashes on a union of a bounded number and a tuple.
Ranged = float | tuple[float, float]
RangedPoint = tuple[Ranged, Ranged]
MOODS = ("eventually", "then", "never", "always")
Point = tuple[Coordinate, Coordinate]
_Goals = Annotated[int, Meta(ge=0, le=999)]


class GameTable(Spec, frozen=True):
    state: Literal["initial", "standby", "ready", "set", "playing"] = "playing"
    half: Annotated[int, Meta(ge=1, le=2)] = 1
    score: tuple[_Goals, _Goals] = (0, 0)
    seconds_left: Duration | None = None
    kickoff: Side = "home"
    shootout: bool = False
    set_play: SetPlay | None = None  # for the side that `kickoff` names
    keepers: tuple[Players, Players] | None = None

    def __post_init__(self) -> None:
        states = ("ready", "set") if self.set_play == "penalty_kick" else ("playing",)
        if self.set_play is not None and self.state not in states:
            raise ValueError(f'a {self.set_play} begins in another state. Give state = "{states[-1]}".')


class BallTable(Spec, frozen=True):
    position: RangedPoint = (0.0, 0.0)
    velocity: RangedPoint = (0.0, 0.0)
    held_by: str | None = None  # a robot, which has it under its chin

    def __post_init__(self) -> None:
        for key in ("position", "velocity"):
            if self.held_by is not None and getattr(self, key) != (0.0, 0.0):
                raise ValueError(f"a ball that is held goes with its robot. Remove '{key}' or 'held_by'.")


class BeliefTable(Spec, frozen=True):
    """What a robot believes at the start. Its pose is the true one, unless it is given."""

    position: Point | None = None
    heading_deg: Annotated[float, Meta(ge=-360, le=360)] | None = None
    ball: Point | None = None
    team_ball: Point | None = None
    role: Annotated[str, Meta(max_length=100)] = ""
    opponents: Annotated[tuple[Point, ...], Meta(max_length=20)] = ()


class RobotTable(Spec, frozen=True):
    side: Side
    number: Players
    position: RangedPoint
    team: str | None = None  # None is the league's, or else unsw2006.
    heading_deg: Ranged = 0.0
    knows_pose: bool | None = None  # in place of the file's
    believes: BeliefTable | None = None

    @property
    def player(self) -> Player:
        return Player(self.side, self.number)


class InterventionTable(Spec, frozen=True):
    time: Seconds
    move: str | None = None  # "ball" or a robot
    position: RangedPoint | None = None
    heading_deg: Ranged | None = None
    velocity: RangedPoint | None = None
    penalize: str | None = None
    knock_over: str | None = None
    radio: Literal["off", "on"] | None = None
    side: Side | None = None  # whose radio; None for both

    def __post_init__(self) -> None:
        keys = {"move": ("position", "heading_deg", "velocity"), "radio": ("side",)}
        action = only_one(self, ("move", "penalize", "knock_over", "radio"))
        refuse_others(self, action, ("time", action, *keys.get(action, ())))
        if action == "move" and self.position is self.heading_deg is self.velocity is None:
            raise ValueError("'move' does not say where to. Add a 'position'.")


class ExpectTable(Spec, frozen=True):
    """Each of the `MOODS` names a kind of event or a condition."""

    eventually: str | None = None
    never: str | None = None
    always: str | None = None
    after: Seconds = 0.0
    before: Duration | None = None
    side: Side | None = None
    by: str | None = None
    detail: str | None = None
    who: str | None = None
    x: tuple[Coordinate, Coordinate] | None = None
    y: tuple[Coordinate, Coordinate] | None = None
    within: Metres | None = None
    role: str | None = None
    count: Annotated[int, Meta(ge=0, le=2 * MAX_PLAYERS)] | None = None
    then: str | None = None  # as `eventually`, from when the last `eventually` or `then` above it was met
    name: str | None = None  # that a team gives to `count` or `measure`
    times: Annotated[int, Meta(ge=1, le=10**12)] | None = None
    at_least: float | None = None
    at_most: float | None = None

    def __post_init__(self) -> None:
        only_one(self, MOODS)
        if self.before is not None and self.before <= self.after:
            raise ValueError("'before' is not later than 'after'. Swap them.")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ValueError("'at_least' is above 'at_most'. Swap them.")


class ScenarioFile(Spec, frozen=True):
    name: str | None = None  # None for the file's
    description: str = ""
    league: str = "aibo2006"
    models: tuple[str, str] | None = None  # the robots of home and away
    players: Players | None = None  # how large the agents are told that a full team is
    sensors: SensorMode | None = None
    lighting: LightingName | None = None
    physics: PhysicsMode | None = None
    noise: NoiseScale | None = None
    seconds: Duration = 60.0
    pass_rate: Share = 1.0
    game: GameTable = GameTable()
    ball: BallTable = BallTable()
    robots: Annotated[tuple[RobotTable, ...], Meta(max_length=2 * MAX_PLAYERS)] = ()
    interventions: Annotated[tuple[InterventionTable, ...], Meta(max_length=1000)] = ()
    expect: Annotated[tuple[ExpectTable, ...], Meta(max_length=1000)] = ()
    knows_pose: bool = True  # Whether robots are told where they start, if the field is symmetric.


def only_one(table: Spec, keys: tuple[str, ...]) -> str:
    given = [key for key in keys if getattr(table, key) is not None]
    if len(given) != 1:
        choices = ", ".join(f"'{key}'" for key in keys)
        raise ValueError(f"it has {len(given)} of the keys {choices}. Give exactly one in each table.")
    return given[0]


def refuse_others(table: Spec, subject: str, allowed: tuple[str, ...]) -> None:
    for key in table.__struct_fields__:
        if key not in allowed and getattr(table, key) is not None:
            raise ValueError(f"'{key}' means nothing with '{subject}'. Remove it.")
