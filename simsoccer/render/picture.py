"""`Picture`: the whole 2D view at one size. It draws on any surface, and needs no display."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from pygame import Rect, Surface

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.render import panels
from simsoccer.render.bodies import draw_bodies
from simsoccer.render.field import draw_field, extent
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.overlays import Overlay, draw_beliefs, draw_cones
from simsoccer.render.palette import BACKGROUND
from simsoccer.render.sketch import Viewport

if TYPE_CHECKING:
    from simsoccer.render.gl.view import View3D

DEFAULT_SIZE = (1280, 860)
SMALLEST_SIZE = (480, 360)


class Picture:
    """Lays the view out, and keeps what never moves. A `duration`, in seconds, adds a timeline."""

    def __init__(
        self, header: MatchHeader, size: tuple[int, int], duration: float | None = None, view: str = "2d"
    ) -> None:
        self.header, self.size = header, size
        self.view3d: View3D | None = None
        if view == "3d":
            from simsoccer.render.gl import view as solid

            self.view3d = solid.View3D(header)
        width, height = max(size[0], SMALLEST_SIZE[0]), max(size[1], SMALLEST_SIZE[1])
        self._em = em = max(10, round(min(width / 80, height / 54)))
        self._gap = gap = round(0.7 * em)
        room = Rect(gap, gap, width - 2 * gap, height - 2 * gap)
        self.timeline = None
        if duration is not None:
            bar = Rect(room.left, room.bottom - 2 * em, room.width, 2 * em)
            self.timeline = panels.Timeline(bar, em, duration)
            room.height -= bar.height + gap

        # The field is as large as it can be, and the side column takes some of the width that is left.
        length, breadth = extent(header)
        board_height = round(4.2 * em)
        scale = min((room.width - 15 * em - gap) / length, (room.height - board_height) / breadth)
        side_width = min(28 * em, room.width - gap - round(scale * length))
        self._side = Rect(room.right - side_width, room.top, side_width, room.height)
        self._board = Rect(room.left, room.top, room.width - side_width - gap, board_height)
        self._stage = Rect(room.left, self._board.bottom, self._board.width, room.height - board_height)
        self.view = Viewport(self._stage.center, scale)
        field = header.league.field
        self._carpet = Rect(0, 0, field.carpet_length * scale, field.carpet_width * scale)
        self._carpet.center = self._stage.center

        self._backdrop = Surface(size, depth=32)
        self._backdrop.fill(BACKGROUND)
        draw_field(self._backdrop, self.view, header)

    def draw(
        self,
        surface: Surface,
        frame: Frame,
        news: Sequence[Event] = (),
        overlays: Collection[Overlay] = (),
        keys: Sequence[panels.KeyHint] = (),
        pace: str = "",
        inspector: Inspector | None = None,
    ) -> None:
        """`news` holds the events for the ticker in order. A replay's later ones are only marked."""
        past = [event for event in news if event.time <= frame.time]
        surface.blit(self._backdrop, (0, 0))
        if "cones" in overlays:
            surface.set_clip(self._carpet)
            draw_cones(surface, self.view, self.header, frame)
        surface.set_clip(self._stage)
        draw_bodies(surface, self.view, self.header, frame)
        if "beliefs" in overlays:
            draw_beliefs(surface, self.view, self.header, frame)
        surface.set_clip(None)
        if self.view3d is not None:
            self.view3d.draw(surface, self._stage, frame, None if inspector is None else inspector.index)
        panels.draw_banner(surface, self._stage, self._em, frame, past)
        panels.draw_scoreboard(surface, self._board, self._em, self.header, frame.board)
        if self.timeline is not None:
            self.timeline.draw(surface, frame.time, news)

        em, room = self._em, self._side.copy()
        if keys:
            panels.draw_keys(surface, self._take(room, panels.keys_height(em, keys)), em, keys, pace)
        if "traces" in overlays:
            wanted = round((2.7 + 2.5 * max(len(frame.traces), 0.5)) * em)
            panels.draw_traces(surface, self._take(room, wanted), em, self.header, frame)
        if room.height >= 4 * em:
            panels.draw_ticker(surface, room, em, past)

    def close(self) -> None:
        if self.view3d is not None:
            self.view3d.close()

    def _take(self, room: Rect, height: int) -> Rect:
        """Cut a card's place from the bottom of `room`."""
        height = min(height, room.height)
        place = Rect(room.left, room.bottom - height, room.width, height)
        room.height -= height + self._gap
        return place
