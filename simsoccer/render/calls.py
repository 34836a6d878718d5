"""What the referee has called, as every view shows it: the ground to keep clear, gestures and whistles."""

from collections.abc import Callable, Sequence
from math import pi
from typing import NamedTuple

import pygame

from simsoccer.core.game import Event, Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league import League
from simsoccer.render import wording
from simsoccer.render.labels import ABOVE, BELOW, Labels
from simsoccer.render.palette import GOLD, INK, TEAM_LIGHT, WHITE, Colour
from simsoccer.render.sketch import XY, Viewport, sketch
from simsoccer.sensors.camera.shapes import Point3

Projection = Callable[[float, float, float], XY | None]  # from the world to the screen

ZONE_RIM = 0.03  # m
MOUTH_HEIGHT = 1.55  # m, the referee's
_WHISTLE_SECONDS = 1.5  # for which one shows
_SHIRT, _TROUSERS, _SKIN, _HAIR = (228, 230, 234), (24, 26, 32), (224, 172, 138), (92, 64, 44)
_STRIPES = ((0.045, -0.084), (0.125, -0.066), (0.045, 0.084), (0.125, 0.066))  # on each half of the shirt


class Zone(NamedTuple):
    """Ground that the opponents of the team with the kick must stay off."""

    centre: Vec2
    reach: Vec2  # half its length and width
    circle: bool
    colour: Colour


class Limb(NamedTuple):
    """A capsule in the world's frame."""

    colour: Colour
    a: Point3
    b: Point3
    radius: float


def zone(league: League, board: Scoreboard) -> Zone | None:
    field, rules, spot = league.field, league.rules.set_plays, board.set_play_spot
    if rules is None or board.set_play is None or board.state not in ("ready", "set", "playing"):
        return None
    colour = WHITE if board.drop_ball else TEAM_LIGHT[board.kickoff]
    if board.set_play == "penalty_kick":
        reach = Vec2(field.penalty_area_depth, field.penalty_area_width) * 0.5
        return Zone(Vec2(board.end(board.kickoff) * (field.length / 2 - reach.x), 0.0), reach, False, colour)
    if board.set_play == "kickoff":
        return Zone(Vec2(0.0, 0.0), Vec2(field.circle_radius, field.circle_radius), True, colour)
    return None if spot is None else Zone(spot, Vec2(rules.distance, rules.distance), True, colour)


def referee(league: League, board: Scoreboard) -> list[Limb]:
    """The head referee, who faces the field, in a league whose robots watch for signals. The lowest first."""
    if league.rules.signals is None:
        return []
    place = league.referee_place
    pointing = -board.end(board.gesture) if board.gesture in ("home", "away") else 0

    def limb(colour: Colour, a: Point3, b: Point3, radius: float) -> Limb:
        start, stop = ((place.x + x, place.y + y, z) for x, y, z in (a, b))
        return Limb(colour, start, stop, radius)

    limbs = [
        limb(_SKIN, (0, 0, 1.45), (0, -0.015, 1.61), 0.05),
        limb(_SKIN, (0, -0.02, 1.58), (0, -0.02, 1.63), 0.088),
        limb(_HAIR, (0, 0.005, 1.65), (0, 0.0, 1.655), 0.09),
    ]
    for side in (1, -1):
        shoulder, elbow, hand = (0.19 * side, 0.0, 1.39), (0.24 * side, 0.0, 1.12), (0.25 * side, -0.05, 0.85)
        if board.gesture == "ready":
            elbow, hand = (0.32 * side, -0.04, 1.65), (0.3 * side, -0.2, 1.95)
        elif side == pointing:
            elbow, hand = (0.47 * side, 0, 1.4), (0.78 * side, 0, 1.4)
        limbs += [
            limb(_TROUSERS, (0.1 * side, 0.04, 0.04), (0.11 * side, -0.12, 0.04), 0.04),
            limb(_TROUSERS, (0.1 * side, 0.02, 0.12), (0.085 * side, 0, 0.88), 0.075),
            limb(_SHIRT, (0.06 * side, 0, 0.98), (0.08 * side, 0, 1.35), 0.105),
            *(limb(_TROUSERS, (x * side, y, 0.97), (x * side, y, 1.385), 0.025) for x, y in _STRIPES),
            limb(_SHIRT, shoulder, elbow, 0.05),
            limb(_SKIN, elbow, hand, 0.038),
        ]
    return sorted(limbs, key=lambda each: each.b[2])


def whistled(news: Sequence[Event], now: float) -> bool:
    return any(each.kind == "whistle" and -1e-3 <= now - each.time < _WHISTLE_SECONDS for each in news)


def draw_calls(surface: pygame.Surface, view: Viewport, league: League, board: Scoreboard) -> None:
    """The zone and the referee from above. Robots are drawn over them."""
    if (kept := zone(league, board)) is not None:
        (x, y), colour = (kept.reach.x, kept.reach.y), kept.colour
        with sketch(surface, view, Pose(kept.centre.x, kept.centre.y), max(x, y), fine=2, edge=colour) as pen:
            for paint, less in (((*colour, 255), 0.0), ((*colour, 60), ZONE_RIM)):
                if kept.circle:
                    pen.disc(paint, (0, 0), x - less)
                else:
                    pen.box(paint, (less - x, less - y), (x - less, y - less))
    if limbs := referee(league, board):
        place = league.referee_place
        with sketch(surface, view, Pose(place.x, place.y), 0.85, fine=2) as pen:
            for colour, a, b, radius in limbs:
                pen.stroke(colour, (a[0] - place.x, a[1] - place.y), (b[0] - place.x, b[1] - place.y), radius)


def draw_signals(
    surface: pygame.Surface, labels: Labels, project: Projection, size: int,
    league: League, frame: Frame, news: Sequence[Event],
) -> None:  # fmt: skip
    """The set play's clock at the edge of its zone, and a whistle's sound round the referee."""
    board, place = frame.board, league.referee_place
    if (kept := zone(league, board)) is not None and board.state == "playing":
        inwards = 1 if kept.centre.y < 0 else -1
        if (at := project(kept.centre.x, kept.centre.y + inwards * kept.reach.y, 0.0)) is not None:
            text = f"keep clear: {board.secondary_seconds} s"
            labels.add(text, size, at, kept.colour, side=ABOVE if inwards > 0 else BELOW, away=0.3 * size)
    if whistled(news, frame.time) and (at := project(place.x, place.y, MOUTH_HEIGHT)) is not None:
        for reach in (2.3, 2.9, 3.5):
            box = pygame.Rect(0, 0, 2 * reach * size, 2 * reach * size).move_to(center=at)
            for middle in (0.0, pi):
                pygame.draw.arc(surface, INK, box.inflate(2, 2), middle - 0.5, middle + 0.5, size // 6 + 2)
                pygame.draw.arc(surface, GOLD, box, middle - 0.5, middle + 0.5, size // 6)


def label_penalties(
    labels: Labels, project: Projection, size: int, header: MatchHeader, frame: Frame
) -> None:
    """Over their heads, in 3D. Without set plays they sit on a bench, which says enough."""
    for index, robot in enumerate(frame.world.robots if header.league.rules.set_plays else ()):
        height = 1.1 * header.robot_of(header.players[index]).body.height
        if frame.board.penalties[index] and (at := project(robot.x, robot.y, height)) is not None:
            labels.add(wording.time_off(frame.board, index, why=True), size, at, GOLD, side=ABOVE)
