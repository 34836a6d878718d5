"""A league: field, ball, radio and rule book, as a file in `leagues/` states them.

The map has its origin at the centre spot. An `end` is +1 for the goal at +x and -1 for the other.
"""

from collections import Counter
from itertools import pairwise
from math import sqrt
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import IN_METRES, Duration, Metres, Point, Positive, Seconds, Share, Short, Spec
from simsoccer.core.errors import InputError
from simsoccer.core.files import find_file, load_toml
from simsoccer.core.geometry import Vec2

_MOST_RADII_PER_SECOND = 2000  # Physics takes a step for each radius that the ball can roll.
MAX_PLAYERS = 7
Players = Annotated[int, Meta(ge=1, le=MAX_PLAYERS)]
Size = Annotated[float, Meta(ge=0, le=5, extra=IN_METRES)]  # m, of something that may be absent
Colour = Literal["yellow", "blue", "pink", "green", "red", "white"]  # of a goal or a beacon
Segment = tuple[Vec2, Vec2]


class Field(Spec, frozen=True):
    length: Metres  # between the centres of the lines, or the feet of the walls
    width: Metres
    carpet_length: Metres
    carpet_width: Metres
    line_width: Short
    circle_radius: Metres
    penalty_area_depth: Metres
    penalty_area_width: Metres
    wall_height: Size = 0.0  # of a wall in place of the outer lines; 0 for an open field
    wall_thickness: Short = 0.1
    wall_return: Size = 0.0  # How far its slope rolls back a ball that rests against it.
    corner_cut: Size = 0.0  # How much of each wall the diagonal in a corner replaces.
    penalty_mark: Metres | None = None  # from the goal line to a painted cross
    mark_size: Short = 0.1  # of that cross

    def __post_init__(self) -> None:
        walls = 1.999 * self.wall_thickness if self.wall_height else 0.0  # They stand on the carpet.
        if self.carpet_length < self.length + walls or self.carpet_width < self.width + walls:
            raise ValueError("the carpet is smaller than the field. Raise carpet_length or carpet_width.")
        if self.penalty_area_depth >= self.length / 2 or self.penalty_area_width > self.width:
            raise ValueError("the penalty area does not fit. Lower penalty_area_depth or penalty_area_width.")
        if (self.corner_cut or self.wall_return) and not self.wall_height:
            raise ValueError("corner_cut and wall_return need a wall. Give wall_height, or remove them.")
        if 2 * self.corner_cut > min(self.width - self.penalty_area_width, self.length / 2):
            raise ValueError("the corners cut into the penalty area or the midfield. Lower corner_cut.")
        if 2 * self.circle_radius > min(self.length, self.width):
            raise ValueError("the centre circle does not fit. Lower circle_radius.")
        if (self.penalty_mark or 0.0) >= self.length / 2:
            raise ValueError("the penalty mark is not in its own half. Lower penalty_mark.")

    def clearance(self, x: float, y: float) -> float:
        """How far a point is inside the outer lines or the walls; negative beyond them."""
        to_end, to_side = self.length / 2 - abs(x), self.width / 2 - abs(y)
        if not self.corner_cut:
            return min(to_end, to_side)
        return min(to_end, to_side, (to_end + to_side - self.corner_cut) / sqrt(2))

    def in_penalty_area(self, x: float, y: float, end: int, margin: float = 0.0) -> bool:
        """Whether a point is in the area at `end`, grown by `margin`. The goal behind it counts too."""
        return (
            x * end >= self.length / 2 - self.penalty_area_depth - margin
            and abs(y) <= self.penalty_area_width / 2 + margin
        )

    def lines(self) -> list[Segment]:
        """Every straight line. With walls there are no side lines, and a goal line only closes its area."""
        x, y = self.length / 2, self.width / 2
        front, side = x - self.penalty_area_depth, self.penalty_area_width / 2
        end = side if self.wall_height else y
        lines = [(Vec2(0.0, -y), Vec2(0.0, y))]
        for sign in (1, -1):
            if not self.wall_height:
                lines.append((Vec2(-x, sign * y), Vec2(x, sign * y)))
            lines += [
                (Vec2(sign * x, -end), Vec2(sign * x, end)),
                (Vec2(sign * front, -side), Vec2(sign * front, side)),
                (Vec2(sign * front, side), Vec2(sign * x, side)),
                (Vec2(sign * front, -side), Vec2(sign * x, -side)),
            ]
        return lines

    def marks(self) -> list[Segment]:
        """The strokes of the penalty marks, without the half line width by which paint overshoots."""
        if self.penalty_mark is None:
            return []
        reach, centre = max(self.mark_size - self.line_width, 1e-3) / 2, self.length / 2 - self.penalty_mark
        arms = Vec2(reach, 0.0), Vec2(0.0, reach)
        return [(Vec2(x, 0.0) - arm, Vec2(x, 0.0) + arm) for x in (centre, -centre) for arm in arms]

    def crossings(self) -> list[tuple[str, Vec2]]:
        """Where two lines end ("L"), and where one ends on another ("T")."""
        ends = Counter(point for line in self.lines() for point in line)
        return [
            ("L" if count == 2 else "T", point)
            for point, count in ends.items()
            if count == 2 or not self.wall_height
        ]


class GoalFrame(Spec, frozen=True):
    """Round posts on the goal line, and a crossbar. The goal's walls are then a white net."""

    post_radius: Short
    crossbar_radius: Short


class Goals(Spec, frozen=True):
    width: Metres  # of the mouth
    depth: Metres
    height: Metres
    wall_thickness: Short
    colours: tuple[Colour, Colour]  # at -x and at +x
    frame: GoalFrame | None = None  # Without one, a goal is three coloured walls.

    @property
    def post_y(self) -> float:
        """From the field's long axis to the middle of a round post, or to the edge of a side wall."""
        return self.width / 2 + (self.frame.post_radius if self.frame else 0.0)

    def colour(self, end: int) -> Colour:
        return self.colours[end > 0]


class Beacon(Spec, frozen=True):
    position: Point
    top: Colour  # colours of the two bands
    bottom: Colour
    radius: Short
    height: Metres
    band_height: Short  # of each band; the two are at the top

    def __post_init__(self) -> None:
        if 2 * self.band_height > self.height:
            raise ValueError("the two bands do not fit. Lower band_height, or raise height.")

    @property
    def label(self) -> str:
        return f"beacon {self.top}/{self.bottom}"


class BallSpec(Spec, frozen=True):
    radius: Short
    mass: Annotated[float, Meta(gt=0, le=5, extra={"hint": "masses are in kilograms"})]
    deceleration: Annotated[float, Meta(gt=0, le=10, extra=IN_METRES)]  # m/s^2 while it rolls
    top_speed: Positive  # m/s
    bounce_off_robots: Share  # of the speed that is kept
    bounce_off_walls: Share

    def __post_init__(self) -> None:
        if self.top_speed > _MOST_RADII_PER_SECOND * self.radius:
            most = _MOST_RADII_PER_SECOND * self.radius
            raise ValueError(f"'top_speed' is too high for this 'radius'. Give at most {most:g} m/s.")


class Radio(Spec, frozen=True):
    max_bytes: Annotated[int, Meta(ge=0, le=65_000)]  # in a message; 0 means no radio
    delay: Seconds
    loss: Share


class KickoffRules(Spec, frozen=True):
    initial_seconds: Seconds
    ready_seconds: Seconds  # at most
    set_seconds: Seconds
    others_behind: Metres  # How far from the halfway line everybody but the kicker stays.
    attackers_behind: Metres | None = None  # The same for the side that kicks off, if it differs.
    kicker_in_circle: bool = False  # Whether the kicker may stand in the centre circle.
    direct_goal: bool = True  # Whether a shot scores that was taken before the ball left the circle.

    def behind(self, *, kicking: bool) -> float:
        return (self.attackers_behind if kicking else None) or self.others_behind


class ThrowInRules(Spec, frozen=True):
    line_y: Metres  # The throw-in lines run at +-y,
    line_end_x: Metres  # as far as +-x.
    setback: Metres  # towards the goal of the team that put the ball out
    corner: tuple[Metres, Metres]  # the corner-kick point in the (+x, +y) corner


class PenaltyRules(Spec, frozen=True):
    removal_seconds: Seconds
    holding_seconds: Duration
    keeper_holding_seconds: Duration  # in its own area
    carry_distance: Metres
    goalie_pushing_seconds: Duration
    player_pushing_seconds: Duration
    fallen_seconds: Duration
    keeper_removal_seconds: Seconds | None = None  # if it differs


class StuckRules(Spec, frozen=True):
    local_seconds: Duration  # without progress
    progress: Metres  # How far the ball must move to count as progress.
    global_seconds: Duration  # without a touch
    needs_first_touch: bool = False  # Whether those seconds count only after a touch since the kick-off.
    keeper_to_mark: bool = False  # Whether a stuck keeper is moved, to its penalty mark, and not the ball.


class TieBreak(Spec, frozen=True):
    """What decides a pair of sudden-death kicks with the same result."""

    seconds: Duration  # for one such kick
    faster_by: Seconds  # If both score, the one that is at least this much faster wins.
    nearer_by: Size  # If neither does, the one whose ball ends more than this much nearer the goal.


class ShootoutRules(Spec, frozen=True):
    kicks: Annotated[int, Meta(ge=1, le=100)]  # for each team
    sudden_death_kicks: Annotated[int, Meta(ge=0, le=100)]  # for each team, before a coin decides
    seconds: Duration  # for one kick
    mark_distance: Metres  # from the goal line to the ball
    run_up: Metres  # from the kicker to the ball
    tie_break: TieBreak | None = None


class Rules(Spec, frozen=True):
    players: Players
    half_seconds: Duration
    kickoff: KickoffRules
    penalties: PenaltyRules
    stuck: StuckRules
    shootout: ShootoutRules
    throw_in: ThrowInRules | None = None  # Only a field with walls does without.


class Landmark(Spec, frozen=True):
    """Something fixed that vision can name. Landmarks that look alike share a label."""

    label: str
    position: Vec2
    height: float  # m above the ground, of the part that must be in view


class League(Spec, frozen=True):
    name: str
    description: str
    robot: str  # its standard robot: a shipped name, or a file
    ticks_per_second: Annotated[int, Meta(ge=5, le=200)]  # the frame rate of that robot's camera
    field: Field
    goals: Goals
    ball: BallSpec
    radio: Radio
    rules: Rules
    beacons: Annotated[tuple[Beacon, ...], Meta(max_length=16)] = ()

    def __post_init__(self) -> None:
        throw_in, kickoff, shootout = self.rules.throw_in, self.rules.kickoff, self.rules.shootout
        x, y = self.field.length / 2, self.field.width / 2
        if not 2 * self.ball.radius < self.goals.width < self.field.width:
            raise ValueError("'goals.width' must be wider than the ball and narrower than the field.")
        if self.goals.depth <= 2 * self.ball.radius + self.field.line_width:
            raise ValueError("'goals.depth' leaves no room for the ball. Raise it.")
        if self.field.wall_height and self.goals.width >= self.field.width - 2 * self.field.corner_cut:
            raise ValueError("'goals.width' leaves no end wall. Lower it, or 'field.corner_cut'.")
        if self.rules.stuck.keeper_to_mark and self.field.penalty_mark is None:
            raise ValueError("'rules.stuck.keeper_to_mark' needs a mark. Give 'field.penalty_mark'.")
        if max(kickoff.others_behind, kickoff.behind(kicking=True)) >= x:
            raise ValueError(
                "'rules.kickoff' leaves nowhere to stand. Lower others_behind or attackers_behind."
            )
        if shootout.mark_distance + shootout.run_up >= self.field.length:
            raise ValueError("'rules.shootout' puts the kicker off the field. Lower mark_distance or run_up.")
        if throw_in is None:
            if not self.field.wall_height:
                raise ValueError("an open field needs 'rules.throw_in'. Add it, or give 'field.wall_height'.")
        elif max(throw_in.line_end_x, throw_in.corner[0]) > x or max(throw_in.line_y, throw_in.corner[1]) > y:
            raise ValueError("'rules.throw_in' puts the ball outside the field. Lower its distances.")

    @property
    def tick(self) -> float:
        """Seconds from one frame to the next."""
        return 1 / self.ticks_per_second

    def walls(self) -> list[Segment]:
        """The feet of the field's walls, from goal to goal, each with the field on its left."""
        field = self.field
        if not field.wall_height:
            return []
        x, y, cut = field.length / 2, field.width / 2, field.corner_cut
        quarter = [
            Vec2(x, self.goals.post_y + self.goals.wall_thickness / 2),
            Vec2(x, y - cut),
            Vec2(x - cut, y),
        ]
        half = quarter + [Vec2(-point.x, point.y) for point in reversed(quarter)]
        return [(a * sign, b * sign) for sign in (1, -1) for a, b in pairwise(half) if a != b]

    def encloses(self, x: float, y: float) -> bool:
        """Whether a point is on the carpet and, if there are walls, within them or in a goal."""
        field, goals = self.field, self.goals
        if not field.wall_height:
            return abs(x) <= field.carpet_length / 2 and abs(y) <= field.carpet_width / 2
        in_goal = abs(y) <= goals.post_y and abs(x) <= field.length / 2 + goals.depth
        return in_goal or field.clearance(x, y) >= 0

    def posts(self, end: int) -> tuple[Vec2, Vec2]:
        """The left and the right one, as seen from the field."""
        x, y = end * self.field.length / 2, end * self.goals.post_y
        return Vec2(x, y), Vec2(x, -y)

    def pillars(self) -> list[tuple[Vec2, float]]:
        """The centre and radius of everything round that stands on the carpet: beacons and round posts."""
        pillars, frame = (
            [(Vec2(*beacon.position), beacon.radius) for beacon in self.beacons],
            self.goals.frame,
        )
        return pillars + [(post, frame.post_radius) for end in (1, -1) for post in self.posts(end) if frame]

    def goal_walls(self, end: int) -> list[Segment]:
        """The centre lines of a goal's three walls, or of its net. The side ones start at the posts."""
        half = self.goals.wall_thickness / 2
        front, back = (
            end * (self.field.length / 2 + half),
            end * (self.field.length / 2 + self.goals.depth + half),
        )
        side = self.goals.post_y + (0.0 if self.goals.frame else half)
        return [
            (Vec2(front, side), Vec2(back, side)),
            (Vec2(back, side), Vec2(back, -side)),
            (Vec2(back, -side), Vec2(front, -side)),
        ]

    def landmarks(self) -> list[Landmark]:
        """Beacons ("beacon pink/yellow", top first), goals ("goal yellow") and posts ("post yellow left").

        Left and right are as seen from the field. Round posts look alike, so each is also a "post yellow",
        for when its side cannot be told. Without beacons, there are "crossing L", "crossing T" and "circle".
        """
        marks = [
            Landmark(beacon.label, Vec2(*beacon.position), beacon.height - beacon.band_height)
            for beacon in self.beacons
        ]
        for end in (1, -1):
            colour, x, height = self.goals.colour(end), end * self.field.length / 2, self.goals.height / 2
            marks.append(Landmark(f"goal {colour}", Vec2(x, 0.0), height))
            for side, post in zip(("left", "right"), self.posts(end), strict=True):
                marks.append(Landmark(f"post {colour} {side}", post, height))
            if self.goals.frame:
                marks += [Landmark(f"post {colour}", post, height) for post in self.posts(end)]
        if not self.beacons:
            marks += [Landmark(f"crossing {kind}", point, 0.0) for kind, point in self.field.crossings()]
            marks.append(Landmark("circle", Vec2(0.0, 0.0), 0.0))
        return marks


def find_league(name: str | Path, *, beside: Path | None = None) -> Path:
    return find_file(name, "leagues", "league", beside=beside)


def load_league(name: str | Path, *, beside: Path | None = None) -> League:
    """A shipped league by its name, or a user's by the path of its file."""
    league = load_toml(path := find_league(name, beside=beside), League)
    try:
        find_file(league.robot, "robots", "robot")
    except ValueError as error:
        raise InputError(f"{path}: in 'robot': {error}") from None
    return league
