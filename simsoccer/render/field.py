"""The parts of the 2D view that never move: carpet, lines, walls, goals, beacons and benches."""

import pygame

from simsoccer.core.game import MatchHeader
from simsoccer.core.geometry import Pose
from simsoccer.core.players import SIDES
from simsoccer.render.sketch import Viewport, sketch
from simsoccer.render.text import write
from simsoccer.viewing import palette
from simsoccer.viewing.field import bench, extent, paint_field
from simsoccer.viewing.palette import PANEL, mix


def draw_field(surface: pygame.Surface, view: Viewport, header: MatchHeader, *, benches: bool = True) -> None:
    league = header.league
    fine = 3 if view.scale < 130 else 2
    with sketch(surface, view, Pose(0.0, 0.0), max(extent(header)) / 2, fine=fine) as pen:
        paint_field(pen, league)
    if benches and league.rules.set_plays is None:  # With set plays, penalised robots stay on the carpet.
        _benches(surface, view, header)


def _benches(surface: pygame.Surface, view: Viewport, header: MatchHeader) -> None:
    seat, radius = bench(header)
    for side, sign in zip(SIDES, (-1, 1), strict=True):
        seats = sum(player.side == side for player in header.players)
        pitch = 2 * radius + 0.04
        area = pygame.Rect(0, 0, (seats + 0.2) * pitch * view.scale, 2.15 * radius * view.scale)
        area.center = view.pixel(sign * (seats + 1) / 2 * pitch, sign * seat)
        colour = mix(PANEL, palette.TEAM[side], 0.13)
        pygame.draw.rect(surface, colour, area, border_radius=round(0.06 * view.scale))
        size, colour = max(9, round(0.07 * view.scale)), mix(PANEL, palette.TEAM_LIGHT[side], 0.55)
        anchor = {"midleft" if sign < 0 else "midright": view.pixel(-sign * 0.02, sign * seat)}  # beside it
        write(surface, "BENCH", size, colour, width=surface.width, halo=False, **anchor)
