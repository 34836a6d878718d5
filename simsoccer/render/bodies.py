"""The robots and the ball, from above."""

from collections.abc import Sequence
from math import cos, hypot, pi, sin, tau

import pygame
from msgspec.structs import replace

from simsoccer.core.compiled import Floats
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.robot import GET_UP, GET_UPS, RobotModel
from simsoccer.render.ball import PENTAGONS
from simsoccer.render.figures import Figures
from simsoccer.render.labels import ABOVE, BELOW, Labels
from simsoccer.render.palette import BALL, GOLD, INK, MUTED, PATCH, SHADOW, WHITE, Colour, jersey, mix
from simsoccer.render.sketch import XY, Pen, Viewport, sketch
from simsoccer.render.wording import plain, time_off

_STRIDES_PER_SECOND = 2.5
_SHELL = (232, 235, 240)
_RIM = 0.005  # m of dark outline
_TRAIL_SECONDS = 0.12
_LYING = 0.7  # rad of lean
_ON_BACK, _ON_SHOULDER = Vec2(-0.14, 0.0), Vec2(-0.08, 0.7)  # Where the number goes, in radii.


def draw_bodies(
    surface: pygame.Surface,
    view: Viewport,
    header: MatchHeader,
    frame: Frame,
    labels: Labels,
    figures: Figures,
) -> None:
    robots, boxes = _as_they_lie(frame.world), dict[int, pygame.Rect]()
    for index, (player, robot) in enumerate(zip(header.players, robots, strict=True)):
        model, (colour, ink) = header.robot_of(player), jersey(header.league, frame.board, player)
        colour = mix(colour, MUTED, 0.45) if frame.board.penalties[index] else colour
        if figures.draws(index):
            back, plate, boxes[index] = figures.draw(surface, view, frame, index, colour)
            size = round(1.75 * plate * view.scale)
        else:
            is_biped = model.skeleton is not None and model.skeleton.biped is not None
            reach = max(1.45 * model.body.radius, 0.7 * model.body.height * bool(robot.fallen))
            with sketch(surface, view, robot.pose, reach, fine=_fine(view)) as pen:
                (_biped if is_biped else _robot)(pen, model, robot, colour, frame.time)
            back = robot.pose.to_field((_ON_SHOULDER if is_biped else _ON_BACK) * model.body.radius)
            size = max(10, round(0.55 * model.body.radius * view.scale))
        x, y = view.pixel(back.x, back.y)
        labels.add(
            str(player.number), size, (x + 0.5, y + 0.08 * size), ink, away=size / 2, halo=ink == WHITE
        )
        labels.avoid(_square(view.pixel(robot.x, robot.y), 0.55 * model.body.radius * view.scale))
    for index in range(len(header.players)):
        _caption(labels, view, header, frame, index, boxes.get(index))
    ball, patched = frame.world.ball, header.league.ball.colour == "black_and_white"
    radius = max(header.league.ball.radius, (6 if patched else 4) / view.scale)  # Easy to find when small.
    _ball(surface, view, ball, radius, figures.spin.follow(ball).as_matrix() if patched else None)
    labels.keep_clear(_square(view.pixel(ball.x, ball.y), 0.8 * radius * view.scale))


def _square(centre: XY, half: float) -> pygame.Rect:
    return pygame.Rect(0, 0, 2 * half, 2 * half).move_to(center=centre)


def _as_they_lie(world: WorldState) -> Sequence[RobotState]:
    """An articulated robot counts as fallen until its get-up ends, but is drawn as its trunk leans."""
    if not world.postures:  # The simple drawings show any fall as one to the side.
        return [
            replace(each, fallen=each.fallen // 2) if abs(each.fallen) > 1 else each for each in world.robots
        ]
    return [
        replace(robot, fallen=(1 if body.roll < 0 else -1) if cos(body.roll) < cos(_LYING) else 0)
        for robot, body in zip(world.robots, world.postures, strict=True)
    ]


def _fine(view: Viewport) -> int:
    return 3 if view.scale < 150 else 2


def _robot(pen: Pen, model: RobotModel, robot: RobotState, colour: Colour, time: float) -> None:
    body = model.body
    rear, girth = min(x for x, _ in body.outline), 0.62 * body.half_width
    lit = Pen(pen.surface, pen.view, Pose(robot.x + 0.012, robot.y - 0.016, robot.theta))
    lit.polygon(SHADOW, body.outline)
    lit.disc(SHADOW, (body.head_centre, 0), body.head_radius)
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
    _head(pen.at(model.head.pivot_x, 0, robot.pan), body.head_centre - model.head.pivot_x, body.head_radius)


def _biped(pen: Pen, model: RobotModel, robot: RobotState, colour: Colour, time: float) -> None:
    """Feet, shoulders and head. As it falls to one side, its length comes into view."""
    body = model.body
    rising = robot.motion_time / model.falls.get_up_duration if robot.motion == GET_UP else 0.0
    length = robot.fallen * body.height * min(1.0, 2.5 * (1 - rising))  # from the feet to the head, leftwards
    wide, foot = body.half_width, 0.3 * body.half_width
    shoulders, span = 0.2 * length, 0.72 * wide * (1 - 0.8 * abs(length) / body.height)
    if not robot.fallen:
        Pen(pen.surface, pen.view, Pose(robot.x + 0.016, robot.y - 0.022, robot.theta)).polygon(
            SHADOW, body.outline
        )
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
    face, radius = pen.at(body.head_centre, 0.4 * length, robot.pan), 0.85 * body.head_radius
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


def _head(pen: Pen, centre: float, radius: float) -> None:
    skull, nose = (0.3 * centre, 0.0), (centre + 0.35 * radius, 0.0)
    for grown, paint in ((_RIM, INK), (0.0, WHITE)):
        pen.disc(paint, skull, 0.95 * radius + grown)
        pen.stroke(paint, skull, nose, 0.66 * radius + grown)
    for side in (1, -1):
        ear = (skull[0] + 0.1 * radius, side * radius), (skull[0] - 0.55 * radius, side * 1.1 * radius)
        pen.stroke((70, 76, 88), *ear, 0.27 * radius)
    pen.stroke((30, 36, 48), (skull[0] + 0.5 * radius, 0), (nose[0] + 0.1 * radius, 0), 0.36 * radius)


def _caption(
    labels: Labels, view: Viewport, header: MatchHeader, frame: Frame, index: int, box: pygame.Rect | None
) -> None:
    """Below a robot its role; above it what it is doing, or how long it is off for. A `box` holds it."""
    robot, belief, penalty = frame.world.robots[index], frame.beliefs[index], frame.board.penalties[index]
    radius = header.robot_of(header.players[index]).body.radius * view.scale
    (x, y), size = view.pixel(robot.x, robot.y), max(9, round(0.078 * view.scale))
    away = radius * (0.65 + 0.35 * abs(sin(robot.theta)))
    if box is not None:
        (x, y), size, away = box.center, max(size, round(0.13 * view.scale)), box.height / 2
    if penalty is not None:
        on_carpet = header.league.rules.set_plays is not None
        text, away = time_off(frame.board, index, why=on_carpet), radius * (1.7 if on_carpet else 1.0)
        labels.add(text, size, (x, y), GOLD, side=ABOVE if (robot.y < 0) != on_carpet else BELOW, away=away)
        return
    if belief is not None:
        labels.add(belief.role, size, (x, y), side=BELOW, away=away, width=9 * size)
    doing = "getting up" if robot.motion in GET_UPS else "fallen" if robot.fallen else plain(robot.motion)
    labels.add(doing, size, (x, y), GOLD, side=ABOVE, away=away, width=9 * size)


def _ball(
    surface: pygame.Surface, view: Viewport, ball: BallState, radius: float, turned: Floats | None
) -> None:
    """Orange, or black and white if a rotation says how its patches have `turned`."""
    speed = hypot(ball.vx, ball.vy)
    trail = min(_TRAIL_SECONDS * speed, 8 * radius)
    with sketch(surface, view, Pose(ball.x, ball.y), 1.5 * radius + trail, fine=_fine(view)) as pen:
        if trail > radius:
            x, y = ball.vx / speed, ball.vy / speed
            flank = -y * 0.85 * radius, x * 0.85 * radius
            pen.polygon((*GOLD, 90), [flank, (-flank[0], -flank[1]), (-x * trail, -y * trail)])
        pen.disc(SHADOW, (0.25 * radius, -0.35 * radius), radius)
        if turned is not None:
            pen.disc(INK, (0, 0), 1.1 * radius)
            pen.disc(WHITE, (0, 0), radius)
            for corners in PENTAGONS @ turned.T:
                if corners[:, 2].mean() > 0:
                    pen.polygon(PATCH, (radius * corners[:, :2]).tolist())
            return
        pen.disc(mix(BALL, INK, 0.35), (0, 0), radius)
        pen.disc(BALL, (-0.05 * radius, 0.06 * radius), 0.86 * radius)
        pen.disc(mix(BALL, WHITE, 0.65), (-0.3 * radius, 0.34 * radius), 0.27 * radius)
