"""The analysis of one match, as it is stored. Places are in cm, as if their team attacked +x."""

from typing import Literal

from msgspec import Struct

from simsoccer.core.players import Side, other_side

LEAD_IN = 10.0  # s before a goal at which its clip begins, and before a shot in which causes are sought
_HEAD_START = 5.0  # s before the shot, for the commands that go to a goal


class Shot(Struct, frozen=True, gc=False, array_like=True):
    x: int
    y: int
    outcome: Literal["goal", "saved", "stopped"]


class Pass(Struct, frozen=True, gc=False, array_like=True):
    x: int
    y: int
    end_x: int  # where it was next touched, or went out
    end_y: int
    completed: bool


class TeamPlay(Struct, frozen=True):
    """One side's open play. Its robots' times are added up, and count only while they are on the field."""

    shots: list[Shot]
    passes: list[Pass]
    losses: list[tuple[int, int]]  # where it lost possession
    seconds: float  # of its robots
    roles: dict[str, float]  # s, by the role that a robot reported
    believing: float  # s in which a robot reported a belief. The next four are parts of it.
    lost: float
    mirrored: float  # a part of `lost`
    no_ball: float
    wrong_ball: float
    fallen: float
    defending: float  # s of the match in which the opponent had possession


class Goal(Struct, frozen=True):
    time: float  # s since the match began
    side: Side  # that gained the point
    score: tuple[int, int]  # after it
    by: str | None  # the last touch
    shot_time: float
    shot_from: tuple[int, int] | None  # as the side that gained the point sees it
    causes: tuple[str, ...]  # keys of `causes.CAUSES`, in that order
    robot: str | None  # of the conceding side: the one to look into first

    @property
    def conceded_by(self) -> Side:
        return other_side(self.side)

    @property
    def before(self) -> float:
        """A time from which the goal can still be prevented, and ten more seconds hold it."""
        return round(max(self.shot_time - _HEAD_START, self.time - LEAD_IN + 1, 0.0), 1)


class Analysis(Struct, frozen=True):
    seconds: float  # of open play
    teams: dict[Side, TeamPlay]
    goals: list[Goal]
