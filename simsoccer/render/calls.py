"""Draws what the referee has called: the ground to keep clear, gestures and whistles."""

from collections.abc import Callable, Sequence
from math import pi

import pygame

from simsoccer.core.game import Event, Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose
from simsoccer.core.league import League
from simsoccer.render.labels import ABOVE, BELOW, Labels
from simsoccer.render.sketch import XY, Viewport, sketch
from simsoccer.viewing import wording
from simsoccer.viewing.calls import ZONE_RIM, referee, whistled, zone
from simsoccer.viewing.palette import GOLD, INK

Projection = Callable[[float, float, float], XY | None]  # from the world to the screen

MOUTH_HEIGHT = 1.55  # m, the referee's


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
