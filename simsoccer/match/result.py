"""What a match leaves behind."""

from typing import Any

import msgspec
from msgspec import Struct

from simsoccer.core.game import Event
from simsoccer.core.players import Side
from simsoccer.match.profiling import Profile
from simsoccer.onboard.faults import Fault

Grid = list[list[int]]  # Samples in each cell of the carpet: rows from -y to +y, columns from -x to +x.


class Measure(Struct, frozen=True):
    """The values that a side's robots gave to `measure` under one name."""

    count: int
    mean: float
    sd: float  # the sample's standard deviation; 0 for one value
    min: float
    max: float


class TeamStats(Struct, frozen=True):
    """One side's figures. Shares and times count open play only."""

    goals: int
    own_goals: int  # that this side put into its own net
    possession: float  # share of the time in which this side had the last touch
    kicks: int
    grabs: int
    shots: int
    saves: int
    falls: int
    balls_out: int
    penalties: dict[str, int]  # by kind
    time_by_zone: dict[str, float]  # s with the ball in this side's defensive, middle and offensive third
    pose_error: float | None  # m, the median; None if the team reports no belief
    heading_error_deg: float | None
    messages: int = 0  # sent by radio, in the whole match
    passes: int = 0
    passes_completed: int = 0
    # The team's own figures, from the whole match. A name that it never gave is missing.
    counts: dict[str, int] = {}
    measures: dict[str, Measure] = {}
    refused_measurements: dict[str, int] = {}  # how many were left out of those two, by reason


class HeatMaps(Struct, frozen=True):
    """Each side's robots as if it attacked +x, and the ball as home sees it."""

    home: Grid
    away: Grid
    ball: Grid


class Result(Struct, frozen=True, omit_defaults=True):
    teams: tuple[str, str]
    score: tuple[int, int]
    winner: Side | None  # after the shoot-out, if there was one
    shootout: tuple[int, int] | None
    finished: bool  # False if it was stopped before full time.
    seed: int
    sim_seconds: float
    digest: str  # a hash of every tick's world state
    faults: list[Fault]
    interventions: int  # How often a scenario or a user interfered.
    events: list[Event]
    stats: dict[Side, TeamStats]
    clumping: float  # share of open play with four or more robots within 0.45 m of the ball
    heat_maps: HeatMaps
    profile: Profile | None = None  # only if asked for

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints: plain lists and dicts, without the heat maps."""
        plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        del plain["heat_maps"]
        return plain

    def __repr__(self) -> str:
        (home, away), (ours, theirs) = self.teams, self.score
        return f"<Result {home} {ours}:{theirs} {away}, seed {self.seed}, {len(self.faults)} faults>"
