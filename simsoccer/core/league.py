"""A league: field, ball, radio and rule book, as a file in `leagues/` states them.

The map has its origin at the centre spot. An `end` is +1 for the goal at +x and -1 for the other.
"""

from pathlib import Path
from typing import Annotated

from msgspec import Meta

from simsoccer.core.checking import Duration, Metres, NonNegative, Point, Positive, Seconds, Share, Spec
from simsoccer.core.files import find_file, load_toml
from simsoccer.core.geometry import Vec2

_MOST_RADII_PER_SECOND = 2000  # Physics takes a step for each radius that the ball can roll.
MAX_PLAYERS = 7
Players = Annotated[int, Meta(ge=1, le=MAX_PLAYERS)]


class Field(Spec, frozen=True):
    length: Metres  # between the centres of the lines
    width: Metres
    carpet_length: Metres
    carpet_width: Metres
    line_width: Metres
    circle_radius: Metres
    penalty_area_depth: Metres
    penalty_area_width: Metres
    wall_height: NonNegative = 0.0  # of a wall along the outer lines; 0 for an open field

    def __post_init__(self) -> None:
        if self.carpet_length < self.length or self.carpet_width < self.width:
            raise ValueError("the carpet is smaller than the field. Raise carpet_length or carpet_width.")
        if self.penalty_area_depth >= self.length / 2 or self.penalty_area_width > self.width:
            raise ValueError("the penalty area does not fit. Lower penalty_area_depth or penalty_area_width.")

    def in_penalty_area(self, x: float, y: float, end: int, margin: float = 0.0) -> bool:
        """Whether a point is in the area at `end`, grown by `margin`. The goal behind it counts too."""
        return (
            x * end >= self.length / 2 - self.penalty_area_depth - margin
            and abs(y) <= self.penalty_area_width / 2 + margin
        )

    def lines(self) -> list[tuple[Vec2, Vec2]]:
        """Every straight line."""
        x, y = self.length / 2, self.width / 2
        front, side = x - self.penalty_area_depth, self.penalty_area_width / 2
        lines = [(Vec2(0.0, -y), Vec2(0.0, y))]
        for sign in (1, -1):
            lines += [
                (Vec2(-x, sign * y), Vec2(x, sign * y)),
                (Vec2(sign * x, -y), Vec2(sign * x, y)),
                (Vec2(sign * front, -side), Vec2(sign * front, side)),
                (Vec2(sign * front, side), Vec2(sign * x, side)),
                (Vec2(sign * front, -side), Vec2(sign * x, -side)),
            ]
        return lines


class Goals(Spec, frozen=True):
    width: Metres  # of the mouth
    depth: Metres
    height: Metres
    wall_thickness: Metres
    colours: tuple[str, str]  # at -x and at +x

    def colour(self, end: int) -> str:
        return self.colours[end > 0]


class Beacon(Spec, frozen=True):
    position: Point
    top: str  # colours of the two bands
    bottom: str
    radius: Metres
    height: Metres
    band_height: Metres  # of each band; the two are at the top

    @property
    def label(self) -> str:
        return f"beacon {self.top}/{self.bottom}"


class Ball(Spec, frozen=True):
    radius: Metres
    mass: Positive  # kg
    deceleration: Positive  # m/s^2 while it rolls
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


class ThrowInRules(Spec, frozen=True):
    line_y: Metres  # The throw-in lines run at +-y,
    line_end_x: Metres  # as far as +-x.
    setback: Metres  # towards the goal of the team that put the ball out
    corner: Point  # the corner-kick point in the (+x, +y) corner


class PenaltyRules(Spec, frozen=True):
    removal_seconds: Seconds
    holding_seconds: Duration
    keeper_holding_seconds: Duration  # in its own area
    carry_distance: Metres
    goalie_pushing_seconds: Duration
    player_pushing_seconds: Duration
    fallen_seconds: Duration


class StuckRules(Spec, frozen=True):
    local_seconds: Duration  # without progress
    progress: Metres  # How far the ball must move to count as progress.
    global_seconds: Duration  # without a touch


class ShootoutRules(Spec, frozen=True):
    kicks: Annotated[int, Meta(ge=1, le=100)]  # for each team
    sudden_death_kicks: Annotated[int, Meta(ge=0, le=100)]  # for each team, before a coin decides
    seconds: Duration  # for one kick
    mark_distance: Metres  # from the goal line to the ball
    run_up: Metres  # from the kicker to the ball


class Rules(Spec, frozen=True):
    players: Players
    half_seconds: Duration
    kickoff: KickoffRules
    throw_in: ThrowInRules
    penalties: PenaltyRules
    stuck: StuckRules
    shootout: ShootoutRules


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
    ball: Ball
    radio: Radio
    rules: Rules
    beacons: Annotated[tuple[Beacon, ...], Meta(max_length=16)] = ()

    def __post_init__(self) -> None:
        throw_in = self.rules.throw_in
        x, y = self.field.length / 2, self.field.width / 2
        if not 2 * self.ball.radius < self.goals.width < self.field.width:
            raise ValueError("'goals.width' must be wider than the ball and narrower than the field.")
        if self.goals.depth <= 2 * self.ball.radius + self.field.line_width:
            raise ValueError("'goals.depth' leaves no room for the ball. Raise it.")
        if max(throw_in.line_end_x, throw_in.corner[0]) > x or max(throw_in.line_y, throw_in.corner[1]) > y:
            raise ValueError("'rules.throw_in' puts the ball outside the field. Lower its distances.")

    @property
    def tick(self) -> float:
        """Seconds from one frame to the next."""
        return 1 / self.ticks_per_second

    def goal_walls(self, end: int) -> list[tuple[Vec2, Vec2]]:
        """The centre lines of a goal's three walls. The front edges of the side walls are its posts."""
        half = self.goals.wall_thickness / 2
        front, back = (
            end * (self.field.length / 2 + half),
            end * (self.field.length / 2 + self.goals.depth + half),
        )
        side = self.goals.width / 2 + half
        return [
            (Vec2(front, side), Vec2(back, side)),
            (Vec2(back, side), Vec2(back, -side)),
            (Vec2(back, -side), Vec2(front, -side)),
        ]

    def landmarks(self) -> list[Landmark]:
        """Beacons ("beacon pink/yellow", top first), goals ("goal yellow") and posts ("post yellow left").

        Left and right are as seen from the field.
        """
        marks = [
            Landmark(beacon.label, Vec2(*beacon.position), beacon.height - beacon.band_height)
            for beacon in self.beacons
        ]
        for end in (1, -1):
            colour, x, height = self.goals.colour(end), end * self.field.length / 2, self.goals.height / 2
            marks += [
                Landmark(f"goal {colour}", Vec2(x, 0.0), height),
                Landmark(f"post {colour} left", Vec2(x, end * self.goals.width / 2), height),
                Landmark(f"post {colour} right", Vec2(x, -end * self.goals.width / 2), height),
            ]
        return marks


def find_league(name: str | Path, *, beside: Path | None = None) -> Path:
    return find_file(name, "leagues", "league", beside=beside)


def load_league(name: str | Path, *, beside: Path | None = None) -> League:
    """A shipped league by its name, or a user's by the path of its file."""
    return load_toml(find_league(name, beside=beside), League)
