"""What there is to see. Each thing is fixed in a frame, so the scene is sent once and only frames move."""

from collections.abc import Iterable, Iterator
from math import atan2, dist, hypot

from foxglove.messages import (
    Color,
    CubePrimitive,
    CylinderPrimitive,
    SceneEntity,
    SceneUpdate,
    SpherePrimitive,
    TextPrimitive,
    Timestamp,
)

from simsoccer.core.game import MatchHeader, Scoreboard
from simsoccer.core.league import BallSpec
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.core.skeleton import TRUNK
from simsoccer.motion.jersey import number_rows
from simsoccer.motion.kinematics import MATERIALS, shape_rows
from simsoccer.render.ball import PATCHES
from simsoccer.render.foxglove.frames import BALL, FIELD, Triple, Y, Z, about, pose, then, vector
from simsoccer.sensors.camera import shapes
from simsoccer.sensors.camera.scene import Scene
from simsoccer.sensors.camera.shapes import Kind, Material, Shape
from simsoccer.viewing import palette, wording

_CARPET, _PAINT = 0.02, 0.002  # m thick
_ORIGIN = (0.0, 0.0, 0.0)


def scene(header: MatchHeader, board: Scoreboard, stamp: Timestamp) -> SceneUpdate:
    league = header.league
    room = Scene(league, (), (), header.seed)
    (length, width), spectators = room.carpet, room.surroundings.clutter
    carpet = Shape(Kind.WALL, shapes.CARPET, (-length / 2, 0.0, -_CARPET), (length / 2, 0.0, 0.0), width / 2)
    entities = [
        _entity(stamp, FIELD, [carpet, *(shape for shape in room.fixed if shape not in spectators)]),
        _entity(stamp, BALL, _ball(league.ball)),
    ]
    for player in header.players:
        model = header.robot_of(player)
        links = _links(player, model, *map(Material, palette.jersey(league, board, player)))
        entities += [_entity(stamp, f"{player.name}/{link}", own) for link, own in links]
        above, colour = (0.0, 0.0, 1.3 * model.body.height), palette.TEAM_LIGHT[player.side]
        entities.append(_text(stamp, player.name, player.name, str(player.number), above, colour))
    return SceneUpdate(entities=entities)


def scoreboard_line(header: MatchHeader, board: Scoreboard) -> str:
    (home, away), (ours, theirs) = header.teams, board.score
    moment = f"{wording.period(board)}, {wording.clock(board.seconds_left)} left, {wording.state(board)}"
    return f"{home} {ours} : {theirs} {away}   {moment}   {wording.restart(board)}".rstrip()


def scoreboard(header: MatchHeader, line: str, stamp: Timestamp) -> SceneUpdate:
    place = (0.0, header.league.field.carpet_width / 2, 1.0)
    return SceneUpdate(entities=[_text(stamp, "scoreboard", FIELD, line, place, palette.WHITE)])


def _ball(ball: BallSpec) -> Iterator[Shape]:
    """A patch is a smaller sphere within it, of which a cap stands out."""
    yield Shape(Kind.CAPSULE, shapes.BALLS[ball.colour], _ORIGIN, _ORIGIN, ball.radius)
    for x, y, z in (0.215 * ball.radius * PATCHES).tolist() if ball.colour == "black_and_white" else ():
        yield Shape(Kind.CAPSULE, Material(palette.PATCH), (x, y, z), (x, y, z), 0.8 * ball.radius)


def _links(
    player: Player, model: RobotModel, uniform: Material, ink: Material
) -> Iterator[tuple[str, list[Shape]]]:
    body = model.body
    if (skeleton := model.skeleton) is None:
        top, tail = body.height / 2, min(x for x, _ in body.outline)
        head = (body.head_centre, 0.0, top - body.head_radius)
        box = Shape(Kind.WALL, uniform, (tail, 0.0, -top), (body.chest, 0.0, head[2]), body.half_width)
        yield TRUNK, [box, Shape(Kind.CAPSULE, shapes.SHELL, head, head, body.head_radius)]
        return
    worn = {"shell": shapes.SHELL, "dark": shapes.DARK, "trim": shapes.TRIM, "uniform": uniform}
    rows = shape_rows(skeleton, skeleton.detail or skeleton.outline).tolist()
    for number, link in enumerate((TRUNK, *skeleton.names)):
        own = [
            Shape(Kind.CAPSULE, worn[MATERIALS[int(material)]], (x0, y0, z0), (x1, y1, z1), radius)
            for on, material, x0, y0, z0, x1, y1, z1, radius in rows
            if on == number
        ]
        if link == TRUNK:
            strokes = number_rows(skeleton, player.number).tolist()
            own += [Shape(Kind.CAPSULE, ink, tuple(row[2:5]), tuple(row[5:8]), row[8]) for row in strokes]
        if own:
            yield link, own


def _entity(stamp: Timestamp, frame: str, parts: Iterable[Shape]) -> SceneEntity:
    cubes, spheres, cylinders = [], [], []
    for shape in parts:
        a, b, width, colour = shape.a, shape.b, 2 * shape.radius, _colour(shape.material.rgb)
        dx, dy, dz = (end - start for start, end in zip(a, b, strict=True))
        middle, heading = (
            [(start + end) / 2 for start, end in zip(a, b, strict=True)],
            about(Z, atan2(dy, dx)),
        )
        if shape.kind in (Kind.WALL, Kind.STRIP):
            size = vector((hypot(dx, dy), width, dz or 2 * _PAINT))
            cubes.append(CubePrimitive(pose=pose(middle, heading), size=size, color=colour))
        elif a != b:
            along = pose(middle, then(heading, about(Y, atan2(hypot(dx, dy), dz))))
            size = vector((width, width, dist(a, b)))
            cylinders.append(
                CylinderPrimitive(pose=along, size=size, bottom_scale=1.0, top_scale=1.0, color=colour)
            )
        if shape.kind == Kind.CAPSULE:
            size = vector((width, width, width))
            spheres += [SpherePrimitive(pose=pose(end), size=size, color=colour) for end in sorted({a, b})]
    return SceneEntity(
        timestamp=stamp, frame_id=frame, id=frame, frame_locked=True,
        cubes=cubes, spheres=spheres, cylinders=cylinders,
    )  # fmt: skip


def _text(stamp: Timestamp, name: str, frame: str, text: str, at: Triple, rgb: palette.Colour) -> SceneEntity:
    label = TextPrimitive(
        pose=pose(at), billboard=True, font_size=14.0, scale_invariant=True, color=_colour(rgb), text=text
    )
    return SceneEntity(timestamp=stamp, frame_id=frame, id=name, frame_locked=True, texts=[label])


def _colour(rgb: palette.Colour) -> Color:
    return Color(r=rgb[0] / 255, g=rgb[1] / 255, b=rgb[2] / 255, a=1.0)
