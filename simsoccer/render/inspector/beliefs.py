"""One robot's beliefs and drawings, laid over the true field in 2D or in 3D."""

import struct
from collections.abc import Callable, Iterable
from contextlib import suppress
from math import isfinite, pi, tau

import pygame
from pygame import Rect

from simsoccer.core.command import Belief
from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.insight import Drawing
from simsoccer.core.players import other_side
from simsoccer.render.canvas import Canvas
from simsoccer.render.inspector.sight import colours_of
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.labels import ABOVE
from simsoccer.render.sketch import XY
from simsoccer.render.text import write
from simsoccer.viewing.palette import BALL, CARPET, GOLD, INK, MINT, SEEN, TEAM_LIGHT, WHITE, Colour, mix
from simsoccer.viewing.sight import footprint, percepts_of, sees_twice, sightings

Projection = Callable[[float, float], XY | None]  # from the world's ground to the screen

_FARTHEST = 50.0  # m. A belief can hold any number, and a pixel cannot.
_MOST = 400  # of anything
_PARTICLE = (255, 240, 150)
_IN_VIEW = mix(CARPET, MINT, 0.7)
_OWN_BALL = mix(BALL, WHITE, 0.25)
_CROSS = ((Vec2(-1, -1), Vec2(1, 1)), (Vec2(-1, 1), Vec2(1, -1)))
_DIAMOND = (Vec2(1, 0), Vec2(0, 1), Vec2(-1, 0), Vec2(0, -1), Vec2(1, 0))
_ARROW = (Vec2(0.13, 0), Vec2(-0.07, 0.065), Vec2(-0.03, 0), Vec2(-0.07, -0.065))


class _Chalk:
    """Draws on the ground, in the frame in which the robot attacks +x."""

    def __init__(self, canvas: Canvas, project: Projection, end: int) -> None:
        self.canvas, self._project, self._end = canvas, project, end
        self._bold = max(2, canvas.em // 8)

    def pixel(self, point: Vec2 | Pose) -> XY | None:
        if not abs(point.x) + abs(point.y) < _FARTHEST:
            return None
        pixel = self._project(self._end * point.x, self._end * point.y)
        return pixel if pixel is not None and abs(pixel[0]) + abs(pixel[1]) < 3e4 else None

    def line(self, colour: Colour, points: Iterable[Vec2 | Pose], *, bold: bool = False) -> None:
        before = None
        for pixel in map(self.pixel, points):
            if before is not None and pixel is not None:
                pygame.draw.aaline(self.canvas.surface, colour, before, pixel, self._bold if bold else 1)
            before = pixel

    def shape(self, colour: Colour, corners: Iterable[Vec2]) -> None:
        pixels = [pixel for pixel in map(self.pixel, corners) if pixel is not None]
        if len(pixels) > 2:
            pygame.draw.polygon(self.canvas.surface, colour, pixels)
            pygame.draw.aalines(self.canvas.surface, INK, True, pixels)

    def circle(self, colour: Colour, centre: Vec2, radius: float, *, bold: bool = False) -> None:
        sides = 20 if radius < 0.15 else 48
        self.line(colour, (centre + Vec2.polar(radius, tau * n / sides) for n in range(sides + 1)), bold=bold)

    def dot(self, colour: Colour, point: Vec2, size: float) -> None:
        if (pixel := self.pixel(point)) is not None:
            pygame.draw.aacircle(self.canvas.surface, colour, pixel, size * self.canvas.em)

    def cross(self, colour: Colour, centre: Vec2, size: float) -> None:
        for stroke in _CROSS:
            self.line(colour, (centre + size * end for end in stroke), bold=True)

    def particle(self, pose: Pose) -> None:
        self.line(_PARTICLE, (pose, pose.to_field(Vec2(0.03, 0))))


def draw_beliefs(canvas: Canvas, stage: Rect, subject: Subject, project: Projection, *, ring: bool) -> None:
    """A `ring` marks the true robot."""
    frame, side, insight = subject.frame, subject.player.side, subject.insight
    end, belief = frame.board.end(side), frame.beliefs[subject.index]
    chalk, true = _Chalk(canvas, project, end), frame.world.robots[subject.index].pose.for_end(end)
    if ring:
        chalk.circle(GOLD, true.position, 1.25 * subject.model.body.radius, bold=True)
    if sees_twice(model := subject.model) and not (robot := frame.world.robots[subject.index]).fallen:
        for camera in (0, 1):
            outline = [
                true.to_field(each) for each in footprint(model, robot, camera, model.camera.ball_range)
            ]
            chalk.line(_IN_VIEW, (*outline, outline[0]))
    whole = min(len(insight.particles) // 6, _MOST) * 6
    for x, y, theta in struct.iter_unpack("<3h", insight.particles[:whole]):
        chalk.particle(Pose(x / 1000, y / 1000, theta / 1000))
    for team, places in ((side, insight.teammates), (other_side(side), insight.opponents)):
        for place in places[:_MOST]:
            chalk.cross(TEAM_LIGHT[team], place, 0.07)
    if belief is not None and isfinite(belief.pose.theta):
        _sightings(chalk, subject, belief.pose)
        _pose(chalk, belief, true)
    if (team_ball := insight.team_ball) is not None:
        chalk.line(MINT, (team_ball + 0.13 * corner for corner in _DIAMOND), bold=True)
    ball = insight.own_ball if insight.own_ball or insight.team_ball or belief is None else belief.ball
    if ball is not None:
        chalk.circle(_OWN_BALL, ball, 0.075, bold=True)
    for drawing in insight.drawings[:_MOST]:
        _drawing(chalk, drawing)
    _legend(canvas, stage, subject)


def _sightings(chalk: _Chalk, subject: Subject, pose: Pose) -> None:
    """Where what it sees would be, if it stood where it believes."""
    if subject.cycle is not None:
        percepts = percepts_of(subject.cycle)
        for line in percepts.lines[:_MOST]:
            chalk.line(SEEN, (pose.to_field(line.start), pose.to_field(line.end)), bold=True)
        for seen in sightings(percepts)[:_MOST]:
            if isfinite(seen.bearing):
                place, (inside, rim) = pose.to_field(seen.position), colours_of(seen.label, subject)
                chalk.line(mix(CARPET, SEEN, 0.6), (pose, place))
                for colour, size in ((INK, 0.32), (rim, 0.26), (inside, 0.14)):
                    chalk.dot(colour, place, size)


def _pose(chalk: _Chalk, belief: Belief, true: Pose) -> None:
    pose = belief.pose
    chalk.line(GOLD, (true, pose))
    chalk.circle(WHITE, pose.position, belief.position_sd)
    if (doubt := clamp(belief.heading_sd, 0.0, pi)) > 0:
        fan = (pose.to_field(Vec2.polar(0.45, doubt * step / 6)) for step in range(-6, 7))
        chalk.line(WHITE, (pose, *fan, pose))
    chalk.shape(WHITE, map(pose.to_field, _ARROW))


def _drawing(chalk: _Chalk, drawing: Drawing) -> None:
    colour, points = MINT, drawing.points[:_MOST]
    with suppress(ValueError):
        red, green, blue, _ = pygame.Color(drawing.colour)
        colour = red, green, blue
    if len(points) > 1:
        chalk.line(colour, points, bold=True)
    elif points and drawing.radius > 0:
        chalk.circle(colour, points[0], drawing.radius, bold=True)
    elif points:
        chalk.dot(colour, points[0], 0.3)
    if points and (pixel := chalk.pixel(points[-1])) is not None:
        canvas, light = chalk.canvas, mix(colour, WHITE, 0.5)
        em = canvas.em
        canvas.labels.add(drawing.label, canvas.small, pixel, light, side=ABOVE, away=0.4 * em, width=20 * em)


def _legend(canvas: Canvas, stage: Rect, subject: Subject) -> None:
    em, small, origin = canvas.em, canvas.small, Vec2(0, 0)
    opponent = TEAM_LIGHT[other_side(subject.player.side)]
    entries: dict[str, Callable[[_Chalk], None]] = {
        "believed pose": lambda chalk: chalk.shape(WHITE, _ARROW),
        "particles": _scatter,
        "its ball": lambda chalk: chalk.circle(_OWN_BALL, origin, 0.075, bold=True),
        "team's ball": lambda chalk: chalk.line(MINT, (0.1 * corner for corner in _DIAMOND), bold=True),
        "obstacles": lambda chalk: chalk.cross(opponent, origin, 0.07),
        "seen now": lambda chalk: chalk.line(SEEN, (Vec2(-0.1, -0.04), Vec2(0.1, 0.04)), bold=True),
    }
    canvas.plate(plate := Rect(stage.topleft, (em + 22.6 * small, 3.4 * small)))
    canvas.labels.keep_clear(plate)
    for place, (meaning, symbol) in enumerate(entries.items()):
        x, y = stage.left + em + (0, 9, 16.4)[place // 2] * small, stage.top + (1 + 1.4 * (place % 2)) * small
        symbol(_Chalk(canvas, _around(x, y, 4.5 * small), 1))
        write(canvas.surface, meaning, small, mix(WHITE, INK, 0.2), midleft=(x + 0.9 * small, y + 1))


def _scatter(chalk: _Chalk) -> None:
    for x, y in ((-0.09, 0.0), (-0.03, 0.06), (0.04, 0.02), (-0.02, -0.01), (-0.05, -0.07), (0.03, -0.06)):
        chalk.particle(Pose(x, y, 0.3))


def _around(x: float, y: float, scale: float) -> Projection:
    return lambda east, north: (x + scale * east, y - scale * north)
