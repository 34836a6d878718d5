"""Robots drawn from above by their joints, so that kicks, dives and get-ups show as they do in 3D."""

from typing import NamedTuple

import numpy as np
import pygame

from simsoccer.core.compiled import Floats
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.motion.body import KinematicModel
from simsoccer.render.ball import Spin
from simsoccer.render.sketch import Viewport, sketch
from simsoccer.viewing.bodies import CAPSULE_RIM, needs_joints, paint_capsules
from simsoccer.viewing.palette import INK, PENALISED, Colour

_LIMB = 0.035  # m, a usual radius
_PLATE, _SMALLEST_PLATE = 0.08, 6.5  # m and pixels: the radius of the patch of jersey that bears the number


class Figure(NamedTuple):
    back: Vec2  # the middle of the patch for its number
    plate: float  # m, that patch's radius
    box: pygame.Rect  # round all of it


class Figures:
    """What the 2D view keeps from one frame of a match to the next."""

    def __init__(self, header: MatchHeader) -> None:
        self._header, self.spin = header, Spin(header.league.ball.radius)
        home, away = (KinematicModel(model) if needs_joints(model) else None for model in header.robots)
        self._models = [home if player.side == "home" else away for player in header.players]

    def draws(self, index: int) -> bool:
        return self._models[index] is not None

    def draw(
        self, surface: pygame.Surface, view: Viewport, frame: Frame, index: int, jersey: Colour
    ) -> Figure:
        model, robot, postures = self._models[index], frame.world.robots[index], frame.world.postures
        assert model is not None
        posture = postures[index] if postures else model.posture(robot, frame.time, index)
        shapes, plate = model.shapes(robot, posture), max(_PLATE, _SMALLEST_PLATE / view.scale)
        upright = max(0.0, float(np.cos(posture.pitch) * np.cos(posture.roll)))
        back = robot.pose.to_field(Vec2(-upright * (0.04 + plate), posture.aside))
        ends = shapes[:, [2, 3, 5, 6]] - (back.x, back.y, back.x, back.y)
        ring = 1.45 * self._header.robot_of(self._header.players[index]).body.radius
        reach = max(_reach(ends, shapes[:, 8]), plate, ring + back.distance_to(robot.pose)) + 2 * CAPSULE_RIM
        with sketch(surface, view, Pose(back.x, back.y), reach, fine=3 if view.scale < 150 else 2) as pen:
            if frame.board.penalties[index]:
                pen.disc(PENALISED, (robot.x - back.x, robot.y - back.y), ring, rim=0.016)
            pen.disc(INK, (0, 0), plate + CAPSULE_RIM)
            paint_capsules(pen.at(-back.x, -back.y), shapes, posture, jersey)
            pen.disc(jersey, (0, 0), plate)
        (left, top), (right, bottom) = (
            view.pixel(back.x + ends[:, ::2].min() - _LIMB, back.y + ends[:, 1::2].max() + _LIMB),
            view.pixel(back.x + ends[:, ::2].max() + _LIMB, back.y + ends[:, 1::2].min() - _LIMB),
        )
        patch = pygame.Rect(0, 0, 2 * plate * view.scale, 2 * plate * view.scale)
        patch.center = view.pixel(back.x, back.y)
        return Figure(back, plate, patch.union(left, top, right - left, bottom - top).inflate(2, 4))


def _reach(ends: Floats, radii: Floats) -> float:
    return float((abs(ends).max(1) + radii).max())
