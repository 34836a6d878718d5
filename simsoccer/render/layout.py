"""Where the parts of the view lie in a window of some size."""

from dataclasses import dataclass

from pygame import Rect

from simsoccer.core.game import MatchHeader
from simsoccer.render.panels import scoreboard_height
from simsoccer.render.sketch import Viewport
from simsoccer.viewing.field import extent

DEFAULT_SIZE = (1280, 860)
SMALLEST_SIZE = (480, 360)


@dataclass(frozen=True, slots=True)
class Layout:
    em: int  # the height of ordinary text, in pixels
    gap: int
    board: Rect
    stage: Rect  # where the field is
    side: Rect
    plots: Rect  # below the stage; empty without an inspector
    timeline: Rect  # empty in a live match
    view: Viewport  # of the 2D field
    solid: bool  # The field is in 3D.


def lay_out(
    header: MatchHeader, size: tuple[int, int], *, timeline: bool, inspector: bool, solid: bool = False
) -> Layout:
    """The field is as large as it can be, and the side column takes some of the width that is left.

    A `solid`, 3D field can use any width.
    """
    width, height = max(size[0], SMALLEST_SIZE[0]), max(size[1], SMALLEST_SIZE[1])
    em = max(10, round(min(width / 80, height / 54)))
    gap = round(0.7 * em)
    room = Rect(gap, gap, width - 2 * gap, height - 2 * gap)
    bar = cut_bottom(room, 2 * em, gap) if timeline else Rect()

    length, breadth = extent(header)
    board_height, plots_height = (
        scoreboard_height(em, header),
        min(9 * em, room.height // 5) if inspector else 0,
    )
    least, most = (min(31 * em, room.width // 2), 38 * em) if inspector else (15 * em, 28 * em)
    stage_height = room.height - board_height - plots_height
    scale = min((room.width - least - gap) / length, stage_height / breadth)
    side_width = min(least + 2 * em if solid else most, room.width - gap - round(scale * length))
    side = Rect(room.right - side_width, room.top, side_width, room.height)
    room.width -= side_width + gap
    plots = cut_bottom(room, plots_height, gap // 2) if inspector else Rect()
    board = cut_top(room, board_height, gap // 2 if solid else 0)
    return Layout(em, gap, board, room, side, plots, bar, Viewport(room.center, scale), solid)


def cut_top(room: Rect, height: float, gap: int = 0) -> Rect:
    """Take a place from the top of `room`, which shrinks."""
    place = Rect(room.left, room.top, room.width, max(0, min(height, room.height)))
    room.top, room.height = place.bottom + gap, room.height - place.height - gap
    return place


def cut_bottom(room: Rect, height: float, gap: int = 0) -> Rect:
    height = max(0, min(round(height), room.height))
    place = Rect(room.left, room.bottom - height, room.width, height)
    room.height -= height + gap
    return place
