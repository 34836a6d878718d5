"""Robots from above, in their own frame. A robot that `needs_joints` is drawn from its skeleton instead."""

from collections.abc import Sequence
from math import cos, hypot, pi, sin, tau

from msgspec.structs import replace

from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import Posture, RobotState, WorldState
from simsoccer.core.robot import GET_UP, GET_UPS, RobotModel
from simsoccer.motion.kinematics import MATERIALS
from simsoccer.viewing.palette import INK, WHITE, Colour, mix
from simsoccer.viewing.pen import XY, Pen
from simsoccer.viewing.wording import plain

_STRIDES_PER_SECOND = 2.5
_SHELL = (232, 235, 240)
_RIM = 0.005  # m of dark outline
_LYING = 0.7  # rad of lean
_ON_BACK, _ON_SHOULDER = Vec2(-0.14, 0.0), Vec2(-0.08, 0.7)  # Where the number goes, in radii.
_PAINTS = {"shell": WHITE, "dark": INK, "trim": (104, 110, 122)}
CAPSULE_RIM = 0.007  # m of dark outline


def needs_joints(model: RobotModel) -> bool:
    """The simpler drawings have no jersey, and fall only sideways."""
    skeleton = model.skeleton
    return skeleton is not None and bool(skeleton.jersey_number or model.falls.back_get_up_duration)


def is_biped(model: RobotModel) -> bool:
    return model.skeleton is not None and model.skeleton.biped is not None


def number_place(model: RobotModel) -> Vec2:
    return (_ON_SHOULDER if is_biped(model) else _ON_BACK) * model.body.radius


def doing(robot: RobotState) -> str:
    return "getting up" if robot.motion in GET_UPS else "fallen" if robot.fallen else plain(robot.motion)


def paint_body(pen: Pen, model: RobotModel, robot: RobotState, colour: Colour, time: float) -> XY:
    """All but the head and the shadow. Gives the point about which the head turns."""
    return (_biped if is_biped(model) else _quadruped)(pen, model, robot, colour, time)


def paint_head(pen: Pen, model: RobotModel, colour: Colour) -> None:
    """About the point that `paint_body` gave, looking along +x."""
    if is_biped(model):
        _face(pen, colour, 0.85 * model.body.head_radius)
    else:
        _snout(pen, model.body.head_centre - model.head.pivot_x, model.body.head_radius)


def paint_capsules(pen: Pen, shapes: Floats, posture: Posture, jersey: Colour) -> None:
    """Rows of `KinematicModel.shapes`, the lowest first."""
    for _, kind, x0, y0, z0, x1, y1, _, radius in shapes[(shapes[:, 4] + shapes[:, 7]).argsort()].tolist():
        material = MATERIALS[int(kind)]
        paint = _PAINTS.get(material, jersey)
        if material == "shell":
            pen.stroke(INK, (x0, y0), (x1, y1), radius + CAPSULE_RIM)
            paint = mix(paint, INK, 0.12 * (z0 < posture.height))  # The legs are in shade.
        pen.stroke(paint, (x0, y0), (x1, y1), radius)


def as_they_lie(world: WorldState) -> Sequence[RobotState]:
    """An articulated robot counts as fallen until its get-up ends, but is drawn as its trunk leans."""
    if not world.postures:  # The simple drawings show any fall as one to the side.
        return [
            replace(each, fallen=each.fallen // 2) if abs(each.fallen) > 1 else each for each in world.robots
        ]
    return [
        replace(robot, fallen=(1 if body.roll < 0 else -1) if cos(body.roll) < cos(_LYING) else 0)
        for robot, body in zip(world.robots, world.postures, strict=True)
    ]


def _quadruped(pen: Pen, model: RobotModel, robot: RobotState, colour: Colour, time: float) -> XY:
    body = model.body
    rear, girth = min(x for x, _ in body.outline), 0.62 * body.half_width
    thick = 0.24 * body.half_width
    for hip, paw in _legs(model, robot, time):
        pen.stroke(INK, hip, paw, thick + _RIM)
        pen.stroke(_SHELL, hip, paw, thick)
        pen.disc(mix(colour, INK, 0.15), hip, 1.1 * thick)
    pen.stroke(_SHELL, (rear + girth, 0), (rear - 0.012, 0.012 * sin(6 * time) * bool(robot.forward)), 0.008)
    tail, neck = (0.9 * rear + girth, 0), (0.9 * body.chest - girth, 0)
    pen.stroke(INK, tail, neck, girth + _RIM)
    pen.stroke(mix(colour, INK, 0.2), tail, neck, girth)
    pen.stroke(colour, tail, neck, 0.78 * girth)
    return model.head.pivot_x, 0.0


def _biped(pen: Pen, model: RobotModel, robot: RobotState, colour: Colour, time: float) -> XY:
    """Feet and shoulders. As it falls to one side, its length comes into view."""
    body = model.body
    rising = robot.motion_time / model.falls.get_up_duration if robot.motion == GET_UP else 0.0
    length = robot.fallen * body.height * min(1.0, 2.5 * (1 - rising))  # from the feet to the head, leftwards
    wide, foot = body.half_width, 0.3 * body.half_width
    shoulders, span = 0.2 * length, 0.72 * wide * (1 - 0.8 * abs(length) / body.height)
    for side in (1, -1):
        x, y = _foot(model, robot, side, time)
        y -= 0.45 * length
        pen.stroke(_SHELL, (0.0, 0.0), (x, y), 0.8 * foot)
        for grown, paint in ((_RIM, INK), (0.0, _SHELL)):
            pen.stroke(paint, (x - 0.7 * foot, y), (x + body.chest - 0.8 * foot, y), foot + grown)
        pen.disc(colour, (x + body.chest - 0.9 * foot, y), 0.55 * foot)
    left, right = (-0.01, max(shoulders, 0.0) + span), (-0.01, min(shoulders, 0.0) - span)
    pen.stroke(INK, left, right, 0.36 * wide + _RIM)
    pen.stroke(colour, left, right, 0.36 * wide)
    return body.head_centre, 0.4 * length


def _face(face: Pen, colour: Colour, radius: float) -> None:
    face.disc(INK, (0, 0), radius + _RIM)
    face.disc(WHITE, (0, 0), radius)
    face.stroke(mix(colour, INK, 0.1), (-0.55 * radius, 0), (0.15 * radius, 0), 0.42 * radius)
    for side in (1, -1):
        face.stroke(
            (70, 76, 88), (-0.25 * radius, side * radius), (0.25 * radius, side * radius), 0.2 * radius
        )
        face.disc(INK, (0.72 * radius, side * 0.4 * radius), 0.17 * radius)


def _foot(model: RobotModel, robot: RobotState, side: int, time: float) -> XY:
    """A biped's ankle. The foot on the side of a kick's area goes out to it."""
    biped = model.skeleton.biped if model.skeleton else None
    assert biped is not None
    swing = side * biped.period / 4 * sin(tau * time / biped.period)
    y = side * biped.home[1]
    x, y = swing * (robot.forward - robot.turn * y), y + swing * robot.left
    if (kick := model.kicks.get(robot.motion or "")) is not None and side * kick.area.centre.y > 0:
        stretch = max(0.0, 1 - abs(robot.motion_time - kick.window[1]) / (0.2 * kick.duration))
        x, y = stretch * (kick.area.centre.x - 0.8 * model.body.chest), y + stretch * (kick.area.centre.y - y)
    return x, y


def _legs(model: RobotModel, robot: RobotState, time: float) -> list[tuple[XY, XY]]:
    """Hip and paw of each leg. It is only an impression, and takes nothing from the joints."""
    body, walk = model.body, model.walk
    rear, wide = min(x for x, _ in body.outline), body.half_width
    pace = min(1.0, hypot(robot.forward / walk.forward, robot.left / walk.sideways, robot.turn / walk.turn))
    swing = 0.25 * wide * pace * sin(tau * _STRIDES_PER_SECOND * time)
    block, kick = model.blocks.get(robot.motion or ""), model.kicks.get(robot.motion or "")
    legs = []
    for side in (1, -1):
        fore, hind = (0.42 * body.chest, side * 0.62 * wide), (0.5 * rear, side * 0.62 * wide)
        fore_paw = (0.85 * body.chest + side * swing, side * 0.8 * wide)
        hind_paw = (0.8 * rear - side * swing, side * 0.85 * wide)
        if robot.fallen:  # On its side, all four legs stick out the other way.
            fore, hind = (fore[0] + 0.02 * side, 0.0), (hind[0] + 0.02 * side, 0.0)
            fore_paw, hind_paw = ((x + 0.015 * side, -robot.fallen * 1.4 * wide) for x, _ in (fore, hind))
        elif block is not None:
            tip = max(block.legs, key=lambda point: side * point[1])
            fore_paw = tip if side * tip[1] > wide else fore_paw
        elif kick is not None:
            stretch = sin(pi * min(1.0, robot.motion_time / kick.duration))
            fore_paw = (fore_paw[0] + 0.7 * wide * stretch, fore_paw[1])
        legs += [(fore, fore_paw), (hind, hind_paw)]
    return legs


def _snout(pen: Pen, centre: float, radius: float) -> None:
    skull, nose = (0.3 * centre, 0.0), (centre + 0.35 * radius, 0.0)
    for grown, paint in ((_RIM, INK), (0.0, WHITE)):
        pen.disc(paint, skull, 0.95 * radius + grown)
        pen.stroke(paint, skull, nose, 0.66 * radius + grown)
    for side in (1, -1):
        ear = (skull[0] + 0.1 * radius, side * radius), (skull[0] - 0.55 * radius, side * 1.1 * radius)
        pen.stroke((70, 76, 88), *ear, 0.27 * radius)
    pen.stroke((30, 36, 48), (skull[0] + 0.5 * radius, 0), (nose[0] + 0.1 * radius, 0), 0.36 * radius)
