"""A league: field, ball, radio and rule book, as a file in `leagues/` states them.

The map has its origin at the centre spot. An `end` is +1 for the goal at +x and -1 for the other.
"""

from collections import Counter
from functools import cached_property
from itertools import pairwise
from math import pi, sqrt
from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import IN_METRES, Metres, Point, Positive, Seconds, Share, Short, Spec
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.rules import MAX_PLAYERS, Rules, Size

_MOST_RADII_PER_SECOND = 2000  # Physics takes a step for each radius that the ball can roll.
Colour = Literal["yellow", "blue", "pink", "green", "red", "white"]  # of a goal or a beacon
Segment = tuple[Vec2, Vec2]

CIRCLE = "circle"  # the label of the centre circle, as a landmark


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
    goal_area_depth: Size = 0.0  # of a smaller area within the penalty area; 0 for none
    goal_area_width: Size = 0.0
    centre_mark: bool = False  # a dash across the halfway line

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
        if bool(self.goal_area_depth) != bool(self.goal_area_width):
            raise ValueError("a goal area needs goal_area_depth and goal_area_width. Give both, or neither.")
        if self.goal_area_depth >= self.penalty_area_depth or self.goal_area_width >= self.penalty_area_width:
            raise ValueError("the goal area does not fit. Lower goal_area_depth or goal_area_width.")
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

    def in_goal_area(self, x: float, y: float, end: int, margin: float = 0.0) -> bool:
        """Likewise. Without a goal area, it is the penalty area."""
        return (
            x * end >= self.length / 2 - (self.goal_area_depth or self.penalty_area_depth) - margin
            and abs(y) <= (self.goal_area_width or self.penalty_area_width) / 2 + margin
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
            if self.goal_area_depth:
                near, wide = sign * (x - self.goal_area_depth), self.goal_area_width / 2
                lines.append((Vec2(near, -wide), Vec2(near, wide)))
                lines += [(Vec2(near, each), Vec2(sign * x, each)) for each in (wide, -wide)]
        return lines

    def marks(self) -> list[Segment]:
        """The strokes of the painted marks, without the half line width by which paint overshoots."""
        reach = max(self.mark_size - self.line_width, 1e-3) / 2
        dash = [(Vec2(-reach, 0.0), Vec2(reach, 0.0))] * self.centre_mark
        if self.penalty_mark is None:
            return dash
        arms, centre = (Vec2(reach, 0.0), Vec2(0.0, reach)), self.length / 2 - self.penalty_mark
        return dash + [(Vec2(x, 0.0) - arm, Vec2(x, 0.0) + arm) for x in (centre, -centre) for arm in arms]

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
    net: Literal["sloping", "box"] = "sloping"  # from the crossbar to the floor, or with a level roof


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
    colour: Literal["orange", "black_and_white"] = "orange"

    def __post_init__(self) -> None:
        if self.top_speed > _MOST_RADII_PER_SECOND * self.radius:
            most = _MOST_RADII_PER_SECOND * self.radius
            raise ValueError(f"'top_speed' is too high for this 'radius'. Give at most {most:g} m/s.")


class Radio(Spec, frozen=True):
    max_bytes: Annotated[int, Meta(ge=0, le=65_000)]  # in a message; 0 means no radio
    delay: Seconds
    loss: Share
    # Messages for each team in a match. One too many, or one too long, sets its score to 0 for good.
    budget: Annotated[int, Meta(ge=1, le=65_000)] | None = None


class Landmark(Spec, frozen=True):
    """Something fixed that vision can name. Landmarks that look alike share a label."""

    label: str
    position: Vec2
    height: float  # m above the ground, of the part that must be in view


class League(Spec, frozen=True, dict=True):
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
    team: str | None = None  # the built-in team that plays when none is named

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
        if self.rules.set_plays is not None:
            if self.field.wall_height or not (self.field.goal_area_depth and self.field.penalty_mark):
                raise ValueError("'rules.set_plays' needs an open field with a goal area and a penalty mark.")
            if self.rules.fouls and 2 * self.rules.fouls.wait_beside > self.field.carpet_width - 2 * y:
                raise ValueError("'rules.fouls.wait_beside' is off the carpet. Lower it.")
        elif throw_in is None:
            if not self.field.wall_height:
                raise ValueError("an open field needs 'rules.throw_in'. Add it, or give 'field.wall_height'.")
        elif max(throw_in.line_end_x, throw_in.corner[0]) > x or max(throw_in.line_y, throw_in.corner[1]) > y:
            raise ValueError("'rules.throw_in' puts the ball outside the field. Lower its distances.")

    @cached_property
    def tick(self) -> float:
        """Seconds from one frame to the next."""
        return 1 / self.ticks_per_second

    @property
    def symmetric(self) -> bool:
        """Whether both halves look the same, so that no sighting tells a pose from its mirror image."""
        return not self.beacons and self.goals.colours[0] == self.goals.colours[1]

    @property
    def referee_place(self) -> Vec2:
        """Where the head referee stands to give signals: behind the side line at +y."""
        return Vec2(0.0, (self.field.width + self.field.carpet_width) / 4)

    def entry_pose(self, number: int) -> Pose:
        """On a symmetric field, where this player is put as a half begins, if it attacks +x."""
        rows, row, across = (MAX_PLAYERS + 1) // 2, (number - 1) // 2, -1 if number % 2 else 1
        x = -self.field.length / 2 * (rows - row) / (rows + 1)
        return Pose(x, across * self.field.width / 2, -across * pi / 2)

    def return_poses(self) -> tuple[Pose, Pose]:
        """On a symmetric field, the two places from which a robot comes back after a penalty, likewise."""
        field, fouls = self.field, self.rules.fouls
        x = (field.penalty_mark or field.penalty_area_depth) - field.length / 2
        y = field.width / 2 + (fouls.wait_beside if fouls else 0.0)
        return Pose(x, y, -pi / 2), Pose(x, -y, pi / 2)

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

    @property
    def minor_landmark(self) -> str | None:
        """Among beacons, the small circle only refines a pose. A camera reports it, and percepts do not."""
        return CIRCLE if self.beacons else None

    def major_landmarks(self) -> list[Landmark]:
        return [mark for mark in self.landmarks() if mark.label != self.minor_landmark]

    def landmarks(self) -> list[Landmark]:
        """Beacons ("beacon pink/yellow", top first), goals ("goal yellow") and posts ("post yellow left").

        Left and right are as seen from the field. Round posts look alike, so each is also a "post yellow",
        for when its side cannot be told. The centre spot is "circle".
        Without beacons, there are "crossing L" and "crossing T".
        A symmetric field also has "crossing X", where the circle meets the halfway line, and "penalty mark".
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
        marks.append(Landmark(CIRCLE, Vec2(0.0, 0.0), 0.0))
        if self.symmetric:
            field = self.field
            marks += [Landmark("crossing X", Vec2(0.0, side * field.circle_radius), 0.0) for side in (1, -1)]
            if field.penalty_mark is not None:
                x = field.length / 2 - field.penalty_mark
                marks += [Landmark("penalty mark", Vec2(end * x, 0.0), 0.0) for end in (1, -1)]
        return marks
