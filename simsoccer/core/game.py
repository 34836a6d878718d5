"""The referee's word, and a match as its viewers and recordings get it."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct, field

from simsoccer.core.command import Belief, Command
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.insight import TraceStep
from simsoccer.core.league import League
from simsoccer.core.measurement import Measurement
from simsoccer.core.players import KEEPER, Player, Side
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors, SetPlay, State

Penalty = Literal[
    "ball_holding",
    "illegal_defender",
    "goalie_pushing",
    "player_pushing",
    "leaving",
    "pick_up",  # It lay fallen too long, or somebody asked for it.
    "fault",  # Its program failed; it does not come back.
    "waiting",  # It has no part in this kick of a shoot-out.
    "illegal_position",
    "illegal_position_in_set",
    "motion_in_set",  # This and the next are served where the robot stands.
    "motion_in_standby",
    "fallen",
    "inactive",
    "local_game_stuck",
    "stance",
    "playing_with_arms",
]
IN_PLACE: tuple[Penalty, ...] = ("motion_in_set", "motion_in_standby")
Restart = Literal["kickoff"] | SetPlay

EventKind = Literal[
    "ready",  # side: who will kick off or take a penalty kick; None before a drop ball
    "placed",  # by: a robot that the referee put in a legal place for a kick-off
    "kickoff",  # side: who kicks off; or detail: "drop_ball"
    "goal",  # side: who gains the point; by: the last touch; detail: "own_goal", if it was
    "ball_out",  # side, by: the last touch; detail: "side_line" or "end_line"; position: the throw-in.
    # Or detail: "kickoff_shot", for a goal that does not count and is followed by a kick-off.
    "penalty",  # side, by: the offender; detail: the kind of penalty
    "return",  # side, by: a robot that is back from its penalty
    "game_stuck",  # detail: "local" (by: the robot moved) or "global"
    "half_time",
    "full_time",  # detail: "mercy", if a lead has ended the match
    "shootout_kick",  # side, by: the kicker; detail: "goal", or why it was none
    "shootout_won",  # side: the winner; detail: "kicks", "sudden_death" or "coin_toss"
    "fault",  # side, by: a robot whose program failed; detail: the cause
    "kick",  # side, by: a kick that connected; detail: its name
    "grab",  # side, by
    "fall",  # side, by
    "shot",  # side, by: a kick that would reach the goal if nobody stopped it
    "save",  # side, by: the keeper who stopped a shot
    "intervention",  # by a scenario or a user; detail: what was done; side, by: to whom
    "whistle",  # the referee's; detail: "playing", "goal", "half_time" or "full_time"
    "set_play",  # side: who takes it; detail: its kind; position: the ball's
    "ball_free",  # side: whose kick-off or set play has ended; detail: "played", "time" or "moved" by hand
    "no_goal",  # side: who would have scored; detail: "not_indirect", "arms" or "no_opponent"
    "radio_breach",  # side, by: who broke the budget; detail: "too_many" or "too_long"
    "pass",  # side, by: a kick towards a team-mate; detail: that robot; position: the ball's
    "pass_completed",  # side, by: the team-mate that touched a pass before anybody else; detail: its passer
]


class Event(Struct, frozen=True, gc=False, omit_defaults=True):
    """Something that happened. `EventKind` says what the fields hold for each kind."""

    time: float  # s of simulated time since the match began
    kind: EventKind
    side: Side | None = None
    by: str | None = None  # a player's name, such as "home3"
    detail: str | None = None
    position: Vec2 | None = None  # in the world's frame


class Announced(Struct, frozen=True, gc=False):
    """What the GameController's packets show while they withhold the news. The fields are `Scoreboard`'s."""

    state: State
    seconds_left: int
    score: tuple[int, int]
    kicking: Side | None
    set_play: Restart | None
    secondary_seconds: int
    penalty_seconds: tuple[int, ...]


class Scoreboard(Struct, frozen=True, gc=False):
    """The one game state. What each robot is told derives from it."""

    state: State
    half: int  # 1 or 2; it stays 2 in a shoot-out
    seconds_left: int  # in the half, or in this kick of a shoot-out; rounded up
    score: tuple[int, int]  # home, away
    kickoff: Side  # Or who takes the set play, or this kick of a shoot-out.
    penalties: tuple[Penalty | None, ...]  # for each robot
    penalty_seconds: tuple[int, ...]  # for each robot: how long until it returns, or 0
    shootout: tuple[int, int] | None = None  # Its goals, once a shoot-out has begun.
    out_by: Side | None = None
    seconds_since_out: int | None = None
    keepers: tuple[int, int] = (KEEPER, KEEPER)  # their numbers
    # Only leagues with set plays use the rest.
    set_play: Restart | None = None  # from its call until the ball is free
    set_play_spot: Vec2 | None = None
    secondary_seconds: int = 0  # left in ready, or for the set play
    drop_ball: bool = False  # The kick-off is nobody's.
    indirect: tuple[bool, bool] = (False, False)  # Whether home's goal, and away's, would not count yet.
    messages_left: tuple[int, int] | None = None
    whistles: int = 0  # so far
    gesture: Literal["ready", "home", "away"] | None = None  # both hands up, or one towards that side's goal
    swapped: bool = False  # Ends are changed for this kick of a shoot-out.
    announced: Announced | None = None

    def end(self, side: Side) -> int:
        """+1 if `side` attacks the goal at +x, else -1."""
        return 1 if (side == "home") == ((self.half == 1) != self.swapped) else -1


class AgentCycle(Struct, frozen=True, gc=False):
    """What one robot sensed just before a tick, and what it answered."""

    sensors: Sensors
    command: Command


class Frame(Struct, frozen=True, gc=False):
    """One tick, for those who only watch."""

    time: float
    world: WorldState
    board: Scoreboard
    beliefs: tuple[Belief | None, ...]  # For each robot, in its team's frame: see `Scoreboard.end`.
    events: tuple[Event, ...] = ()
    traces: tuple[tuple[TraceStep, ...], ...] = ()  # For each robot, but only while somebody listens.
    cycles: tuple[AgentCycle | None, ...] = field(default=(), name="minds")  # None unless it is inspected
    measurements: tuple[tuple[int, Measurement], ...] = ()  # each with its robot. Recordings leave them out.


Detail = Literal["world", "senses", "images"]  # How much a recording holds; each includes those before.


class Origin(Struct, frozen=True):
    """Where a match's parts came from: shipped names, or absolute paths."""

    programs: tuple[str, ...] = ()  # each robot's team
    team_size: int = 4  # as the agents were told it
    league: str = ""
    robots: tuple[str, str] | None = None
    detail: Detail = "world"
    commits: tuple[str | None, ...] = ()  # of each robot's team, if any is a git revision
    real: bool = False  # It is a real robot's run, in which nothing true is known.


class MatchHeader(Struct, frozen=True):
    """What stays the same through a match: enough, with its frames, to draw it."""

    teams: tuple[str, str]  # home and away, as the user named them
    league: League
    robots: tuple[RobotModel, RobotModel]  # home, away
    players: tuple[Player, ...]
    seed: int
    sensors: str
    version: str  # of simsoccer
    origin: Origin = Origin()

    def robot_of(self, player: Player) -> RobotModel:
        return self.robots[player.side == "away"]

    def fits(self, joint_counts: Sequence[int]) -> bool:
        """Whether a frame's postures, if it has any, have as many joints as these robots."""
        skeletons = (self.robot_of(player).skeleton for player in self.players)
        return not joint_counts or list(joint_counts) == [each and len(each.joints) for each in skeletons]

    def program_of(self, index: int) -> str:
        programs = self.origin.programs
        return programs[index] if index < len(programs) else self.teams[self.players[index].side == "away"]
