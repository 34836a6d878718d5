"""What a viewer can lay over the field: where robots look, and what they believe."""

from math import cos, pi
from typing import Literal

import pygame

from simsoccer.core.command import Belief
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.render.labels import Labels
from simsoccer.render.sketch import Viewport, sketch
from simsoccer.viewing.palette import BALL, TEAM_LIGHT
from simsoccer.viewing.sight import FOOTPRINT_LENGTH, cone, footprint, sees_twice, wedge

Overlay = Literal["cones", "beliefs", "traces"]

_WIDEST_DOUBT = 0.8  # m


def draw_cones(surface: pygame.Surface, view: Viewport, header: MatchHeader, frame: Frame) -> None:
    for player, robot, penalty in zip(header.players, frame.world.robots, frame.board.penalties, strict=True):
        if penalty is None and not robot.fallen:
            model = header.robot_of(player)
            (_footprints if sees_twice(model) else _cone)(surface, view, player, model, robot)


def _footprints(
    surface: pygame.Surface, view: Viewport, player: Player, model: RobotModel, robot: RobotState
) -> None:
    colour, middle = TEAM_LIGHT[player.side], Vec2.polar(FOOTPRINT_LENGTH / 2, robot.pan)
    centre = robot.pose.moved(Pose(middle.x, middle.y))
    with sketch(surface, view, centre, 0.85 * FOOTPRINT_LENGTH, fine=1) as pen:
        for camera, opacity in enumerate((55, 110)):
            outline = footprint(model, robot, camera, FOOTPRINT_LENGTH)
            pen.polygon((*colour, opacity), [(each.x - middle.x, each.y - middle.y) for each in outline])


def _cone(
    surface: pygame.Surface, view: Viewport, player: Player, model: RobotModel, robot: RobotState
) -> None:
    length, across = cone(model, robot)
    middle = robot.pose.moved(Pose(model.head.pivot_x, 0.0, robot.pan)).moved(Pose(length / 2, 0.0))
    reach = length * max(0.5, (1.25 - cos(across)) ** 0.5)  # to the corners
    with sketch(surface, view, middle, reach, fine=1) as pen:
        for step in range(8):  # It fades with distance, which also hides its unsmoothed rim.
            fan = wedge(length * (1 - step / 8), across)
            pen.at(-length / 2, 0).polygon((*TEAM_LIGHT[player.side], 22 + 10 * step), fan)


def draw_beliefs(
    surface: pygame.Surface, view: Viewport, header: MatchHeader, frame: Frame, labels: Labels
) -> None:
    for player, robot, belief, penalty in zip(
        header.players, frame.world.robots, frame.beliefs, frame.board.penalties, strict=True
    ):
        if belief is not None and penalty is None:
            end = frame.board.end(player.side)
            _believed_pose(surface, view, player, robot, belief, end)
            if belief.ball is not None:
                _believed_ball(surface, view, player, Pose(belief.ball.x, belief.ball.y).for_end(end), labels)


def _near(pose: Pose) -> Pose:
    """A belief can hold any number, and a pixel cannot."""
    return Pose(clamp(pose.x, -50, 50), clamp(pose.y, -50, 50), pose.theta)


def _believed_pose(
    surface: pygame.Surface, view: Viewport, player: Player, robot: RobotState, belief: Belief, end: int
) -> None:
    """An arrow, tied to the true robot, in a circle and a fan of one standard deviation each."""
    pose, colour = _near(belief.pose.for_end(end)), TEAM_LIGHT[player.side]
    doubt = clamp(belief.position_sd, 0.0, _WIDEST_DOUBT)
    pygame.draw.aaline(surface, colour, view.pixel(robot.x, robot.y), view.pixel(pose.x, pose.y))
    with sketch(surface, view, pose, max(doubt, 0.33), fine=2, edge=colour) as pen:
        pen.disc((*colour, 40), (0, 0), doubt)
        pen.polygon((*colour, 80), wedge(0.25, clamp(belief.heading_sd, 0.0, pi)))
        pen.disc((*colour, 220), (0, 0), doubt, rim=0.008)
        pen.stroke(colour, (0, 0), (0.28, 0), 0.004)
        pen.polygon(colour, [(0.33, 0), (0.25, 0.035), (0.25, -0.035)])
        pen.disc(colour, (0, 0), 0.016)


def _believed_ball(
    surface: pygame.Surface, view: Viewport, player: Player, ball: Pose, labels: Labels
) -> None:
    ball, colour = _near(ball), TEAM_LIGHT[player.side]
    size = max(9, round(0.06 * view.scale))
    radius = 0.75 * size / view.scale
    with sketch(surface, view, ball, radius, edge=colour) as pen:
        pen.disc((*BALL, 70), (0, 0), radius)
        pen.disc(colour, (0, 0), radius, rim=0.25 * radius)
    labels.add(str(player.number), size, view.pixel(ball.x, ball.y), colour, away=0.75 * size)
