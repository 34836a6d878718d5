"""The robots and the ball, from above."""

from math import hypot, sin

import pygame

from simsoccer.core.compiled import Floats
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Pose
from simsoccer.core.ground_truth import BallState, RobotState
from simsoccer.core.robot import RobotModel
from simsoccer.render.ball import PENTAGONS
from simsoccer.render.figures import Figures
from simsoccer.render.labels import ABOVE, BELOW, Labels
from simsoccer.render.sketch import XY, Pen, Viewport, sketch
from simsoccer.viewing.bodies import as_they_lie, doing, is_biped, number_place, paint_body, paint_head
from simsoccer.viewing.palette import BALL, GOLD, INK, MUTED, PATCH, SHADOW, WHITE, jersey, mix
from simsoccer.viewing.wording import time_off

_TRAIL_SECONDS = 0.12


def draw_bodies(
    surface: pygame.Surface,
    view: Viewport,
    header: MatchHeader,
    frame: Frame,
    labels: Labels,
    figures: Figures,
) -> None:
    robots, boxes = as_they_lie(frame.world), dict[int, pygame.Rect]()
    for index, (player, robot) in enumerate(zip(header.players, robots, strict=True)):
        model, (colour, ink) = header.robot_of(player), jersey(header.league, frame.board, player)
        colour = mix(colour, MUTED, 0.45) if frame.board.penalties[index] else colour
        if figures.draws(index):
            back, plate, boxes[index] = figures.draw(surface, view, frame, index, colour)
            size = round(1.75 * plate * view.scale)
        else:
            reach = max(1.45 * model.body.radius, 0.7 * model.body.height * bool(robot.fallen))
            with sketch(surface, view, robot.pose, reach, fine=_fine(view)) as pen:
                _shadow(pen, model, robot)
                neck = paint_body(pen, model, robot, colour, frame.time)
                paint_head(pen.at(*neck, robot.pan), model, colour)
            back = robot.pose.to_field(number_place(model))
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


def _fine(view: Viewport) -> int:
    return 3 if view.scale < 150 else 2


def _shadow(pen: Pen, model: RobotModel, robot: RobotState) -> None:
    body, (east, south) = model.body, (0.016, 0.022) if is_biped(model) else (0.012, 0.016)
    lit = Pen(pen.surface, pen.view, Pose(robot.x + east, robot.y - south, robot.theta))
    if not (is_biped(model) and robot.fallen):
        lit.polygon(SHADOW, body.outline)
    if not is_biped(model):
        lit.disc(SHADOW, (body.head_centre, 0), body.head_radius)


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
    labels.add(doing(robot), size, (x, y), GOLD, side=ABOVE, away=away, width=9 * size)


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
