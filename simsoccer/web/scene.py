"""A scene: all that the page needs to draw a league's field and two robot models."""

from collections.abc import Iterator
from math import ceil, cos, radians

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.game import MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import ON_BACK, ON_FRONT, RobotState
from simsoccer.core.league import League
from simsoccer.core.players import SIDES, Side
from simsoccer.core.robot import GET_UP, GET_UP_BACK, GET_UPS, RobotModel
from simsoccer.motion.body import KinematicModel
from simsoccer.viewing import bodies, palette, sight
from simsoccer.viewing.field import bench, extent, paint_field
from simsoccer.viewing.palette import BALL, INK, PANEL, PATCH, WHITE, mix
from simsoccer.web.packing import pack
from simsoccer.web.privacy import public
from simsoccer.web.shapes import JERSEY, Describer, Shape, css

_POSES_PER_SECOND, _MOST_POSES = 10, 16  # of a motion
_TILT_STEP = 0.04  # rad
_PLATE = 0.08  # m, the radius of the patch that bears the number of a robot with joints


class _Figure(Struct):
    shapes: list[Shape]
    number: tuple[float, float]  # where that goes
    neck: tuple[float, float] | None = None  # where the head goes, unless `shapes` hold it


class _Look(Struct):
    """Figures at even steps through a motion."""

    seconds: float
    figures: list[_Figure]


class _Team(Struct):
    colour: str
    light: str
    keeper: str | None  # its jersey, where that differs
    radius: float  # m
    plate: float  # m, the radius of the patch under the number
    head: list[Shape]
    looks: dict[str, _Look]  # by `look_name`; "" stands, and "walk" is one stride
    tilts: tuple[float, float]  # rad: that of the first view, and the step to the next
    neck: float  # m ahead of the centre, about which views turn
    views: list[list[Shape]]  # the ground in view


class _Scene(Struct):
    league: str
    size: tuple[float, float]  # m, to be shown
    carpet: tuple[float, float]
    field: list[Shape]
    ball_radius: float
    ball: list[Shape]  # of radius 1
    teams: dict[Side, _Team]


def make_scene(header: MatchHeader) -> bytes:
    """It depends only on the header's league and robot models."""
    league, pen = header.league, Describer()
    paint_field(pen, league)
    carpet, (length, width) = (league.field.carpet_length, league.field.carpet_width), extent(header)
    if league.rules.set_plays is not None:  # There are no benches.
        width = carpet[1] + length - carpet[0]
    else:
        seat, radius = bench(header)
        for side, sign in zip(SIDES, (-1, 1), strict=True):
            ends = ((sign * x, sign * seat) for x in (2 * radius, league.field.length / 2))
            pen.line(mix(PANEL, palette.TEAM[side], 0.13), ends, 2.15 * radius)
            pen.text(mix(PANEL, palette.TEAM_LIGHT[side], 0.55), (-sign * 1.5 * radius, sign * seat), "BENCH")
    teams = {side: _team(league, side, model) for side, model in zip(SIDES, header.robots, strict=True)}
    return pack(
        b"SCN",
        _Scene(
            public(league.name), (length, width), carpet, pen.shapes, league.ball.radius, _ball(league), teams
        ),
    )


def look_name(motion: str | None, fallen: int) -> str:
    return f"{motion if motion in GET_UPS else 'fallen'} {fallen}" if fallen else motion or ""


def _ball(league: League) -> list[Shape]:
    pen = Describer()
    if league.ball.colour == "orange":
        pen.disc(mix(BALL, INK, 0.35), (0, 0), 1)
        pen.disc(BALL, (-0.05, 0.06), 0.86)
        pen.disc(mix(BALL, WHITE, 0.65), (-0.3, 0.34), 0.27)
        return pen.shapes
    pen.disc(INK, (0, 0), 1.12)
    pen.disc(WHITE, (0, 0), 1)
    pen.disc(PATCH, (0, 0), 0.3)
    for patch in range(5):
        pen.at(0, 0, radians(72 * patch)).disc(PATCH, (0.85, 0), 0.22)
    return pen.shapes


def _team(league: League, side: Side, model: RobotModel) -> _Team:
    joints, head = KinematicModel(model) if bodies.needs_joints(model) else None, Describer()
    if joints is None:
        bodies.paint_head(head, model, JERSEY)
    looks = {}
    for name, seconds, state in _motions(model):
        count = max(1, min(ceil(seconds * _POSES_PER_SECOND), _MOST_POSES))
        moments = (seconds * (step + 0.5) / count for step in range(count))
        figures = [_figure(model, joints, replace(state, motion_time=each)) for each in moments]
        looks[name] = _Look(seconds, figures)
    low, high = (radians(each) for each in model.head.tilt_deg)
    views = [
        _view(side, model, low + step * _TILT_STEP) for step in range(ceil((high - low) / _TILT_STEP) + 1)
    ]
    return _Team(
        css(palette.TEAM[side]), css(palette.TEAM_LIGHT[side]),
        css(palette.KEEPER[side]) if league.rules.set_plays else None, model.body.radius,
        _PLATE if joints else 0.3 * model.body.radius, head.shapes, looks, (low, _TILT_STEP),
        model.head.pivot_x, views,
    )  # fmt: skip


def _motions(model: RobotModel) -> Iterator[tuple[str, float, RobotState]]:
    """The name of each look, its seconds and its state."""
    still, durations = RobotState(0.0, 0.0, 0.0), model.motion_durations()
    biped = model.skeleton.biped if model.skeleton else None
    yield "", 0.0, still
    yield "walk", biped.period if biped else 0.4, replace(still, forward=0.8 * model.walk.forward)
    for name, seconds in durations.items():
        if name not in GET_UPS:
            yield name, seconds, replace(still, motion=name)
    for way in (1, -1, ON_FRONT, ON_BACK) if model.falls.back_get_up_duration else (1, -1):
        rising = GET_UP_BACK if way == ON_BACK else GET_UP
        yield look_name(None, way), 0.0, replace(still, fallen=way)
        yield look_name(rising, way), durations[rising], replace(still, fallen=way, motion=rising)


def _figure(model: RobotModel, joints: KinematicModel | None, state: RobotState) -> _Figure:
    pen = Describer()
    if joints is None:
        neck, number = (
            bodies.paint_body(pen, model, state, JERSEY, state.motion_time),
            bodies.number_place(model),
        )
        return _Figure(pen.shapes, (round(number.x, 3), round(number.y, 3)), neck)
    posture = joints.posture(state, state.motion_time, 0)
    bodies.paint_capsules(pen, joints.shapes(state, posture), posture, JERSEY)
    upright = max(0.0, cos(posture.pitch) * cos(posture.roll))
    return _Figure(pen.shapes, (round(-upright * (0.04 + _PLATE), 3), round(posture.aside, 3)))


def _view(side: Side, model: RobotModel, tilt: float) -> list[Shape]:
    pen, colour, state = Describer(), palette.TEAM_LIGHT[side], RobotState(0.0, 0.0, 0.0, tilt=tilt)
    if sight.sees_twice(model):
        for camera, opacity in enumerate((50, 70)):
            outline = sight.footprint(model, state, camera, sight.FOOTPRINT_LENGTH)
            points = (each - Vec2(model.head.pivot_x, 0.0) for each in outline)
            pen.polygon((*colour, opacity), [(each.x, each.y) for each in points])
    else:
        pen.polygon((*colour, 60), sight.wedge(*sight.cone(model, state)))
    return pen.shapes
