"""`Picture`: the whole view at one size, in 2D or 3D. It draws on any surface, and needs no display."""

from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING

from pygame import Rect, Surface

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.render import calls, panels
from simsoccer.render.bodies import draw_bodies
from simsoccer.render.canvas import Canvas
from simsoccer.render.field import draw_field
from simsoccer.render.figures import Figures
from simsoccer.render.inspector.inspector import Inspector
from simsoccer.render.layout import Layout, cut_bottom, lay_out
from simsoccer.render.overlays import Overlay, draw_beliefs, draw_cones
from simsoccer.render.sketch import XY, Viewport
from simsoccer.render.text import write
from simsoccer.viewing.palette import BACKGROUND, GOLD

if TYPE_CHECKING:
    from simsoccer.render.gl.view import View3D


class Picture:
    """Lays the view out, and keeps what never moves. A `duration`, in seconds, adds a timeline."""

    def __init__(
        self, header: MatchHeader, size: tuple[int, int], duration: float | None = None, view: str = "2d"
    ) -> None:
        self.header, self.size, self._duration = header, size, duration
        self.seek: Callable[[float], None] | None = None  # With it, events can be clicked.
        self.view3d: View3D | None = None  # None while the view is 2D
        self._opened: View3D | None = None
        self._backdrops: dict[tuple[bool, bool], tuple[Layout, Surface]] = {}
        self._figures = Figures(header)
        self.switch(view)
        self.layout = self._backdrop(inspector=False)[0]  # of the last drawing

    @property
    def view(self) -> Viewport:
        return self.layout.view

    @property
    def timeline(self) -> panels.Timeline | None:
        layout = self.layout
        return None if self._duration is None else panels.Timeline(layout.timeline, layout.em, self._duration)

    def switch(self, view: str) -> None:
        """To "2d" or "3d". The 3D camera stays as it was left."""
        if view == "3d" and self._opened is None:
            from simsoccer.render.gl import view as solid  # The 2D view never loads OpenGL.

            self._opened = solid.View3D(self.header)
        self.view3d = self._opened if view == "3d" else None

    def resize(self, size: tuple[int, int]) -> None:
        self.size, self._backdrops = size, {}

    def close(self) -> None:
        if self._opened is not None:
            self._opened.close()
        self._opened = self.view3d = None

    def to_screen(self, x: float, y: float, z: float = 0.0) -> XY | None:
        """The pixel of a point in the world, or None if it is behind the camera."""
        if self.view3d is None:
            return self.view.pixel(x, y)
        return self.view3d.to_screen(x, y, z, self.layout.stage)

    def to_field(self, pixel: XY) -> Vec2 | None:
        """The point on the ground under a pixel, or None for the sky."""
        if self.view3d is None:
            return self.view.point(pixel)
        return self.view3d.to_field(pixel, self.layout.stage)

    def draw(
        self,
        surface: Surface,
        frame: Frame,
        news: Sequence[Event] = (),
        overlays: Collection[Overlay] = (),
        keys: Sequence[panels.KeyHint] = (),
        pace: str = "",
        inspector: Inspector | None = None,
    ) -> Canvas:
        """`news` holds the events for the ticker in order. A replay's later ones are only marked."""
        self.layout, backdrop = layout, _ = self._backdrop(inspector=inspector is not None)
        canvas, em = Canvas(surface, layout.em, self.seek), layout.em
        surface.blit(backdrop, (0, 0))
        with canvas.within(layout.stage):
            if self.view3d is None:
                self._draw_flat(canvas, frame, overlays)
            else:
                self.view3d.draw(surface, layout.stage, frame, None if inspector is None else inspector.index)
                calls.label_penalties(canvas.labels, self.to_screen, canvas.small, self.header, frame)
            league = self.header.league
            calls.draw_signals(surface, canvas.labels, self.to_screen, canvas.small, league, frame, news)
        if inspector is None:
            self._draw_side(canvas, frame, news, overlays, keys, pace)
        else:
            inspector.draw(canvas, layout, frame, news, self.to_screen)
            corner = layout.stage.move(-em // 3, -em // 3).bottomright
            hint = write(surface, "H: all keys" if keys else "", canvas.small, halo=True, bottomright=corner)
            speed = write(surface, pace, canvas.small, GOLD, halo=True, bottomright=hint.topright)
            canvas.labels.keep_clear(hint.union(speed))
        with canvas.within(layout.stage):
            canvas.labels.draw(surface)
        panels.draw_banner(surface, layout.stage, em, frame, news)
        panels.draw_scoreboard(surface, layout.board, em, self.header, frame, news)
        if (timeline := self.timeline) is not None:
            timeline.draw(surface, frame.time, news)
        return canvas

    def _backdrop(self, *, inspector: bool) -> tuple[Layout, Surface]:
        solid, timeline = self.view3d is not None, self._duration is not None
        if (inspector, solid) not in self._backdrops:
            layout = lay_out(self.header, self.size, timeline=timeline, inspector=inspector, solid=solid)
            backdrop = Surface(self.size, depth=32)
            backdrop.fill(BACKGROUND)
            if not solid:
                draw_field(backdrop, layout.view, self.header)
            self._backdrops[inspector, solid] = layout, backdrop
        return self._backdrops[inspector, solid]

    def _draw_flat(self, canvas: Canvas, frame: Frame, overlays: Collection[Overlay]) -> None:
        surface, view, field = canvas.surface, self.view, self.header.league.field
        carpet = Rect(0, 0, field.carpet_length * view.scale, field.carpet_width * view.scale)
        with canvas.within(carpet.move_to(center=view.centre)):
            calls.draw_calls(surface, view, self.header.league, frame.board)
            if "cones" in overlays:
                draw_cones(surface, view, self.header, frame)
        draw_bodies(surface, view, self.header, frame, canvas.labels, self._figures)
        if "beliefs" in overlays:
            draw_beliefs(surface, view, self.header, frame, canvas.labels)

    def _draw_side(
        self,
        canvas: Canvas,
        frame: Frame,
        news: Sequence[Event],
        overlays: Collection[Overlay],
        keys: Sequence[panels.KeyHint],
        pace: str,
    ) -> None:
        em, gap, room = canvas.em, self.layout.gap, self.layout.side.copy()
        if keys:
            panels.draw_keys(canvas, cut_bottom(room, panels.keys_height(em, keys), gap), keys, pace)
        if "traces" in overlays:
            wanted = (2.7 + 2.5 * max(len(frame.traces), 0.5)) * em
            panels.draw_traces(canvas, cut_bottom(room, wanted, gap), self.header, frame)
        if room.height >= 4 * em:
            panels.draw_events(canvas, canvas.card(room, "EVENTS"), news, frame.time)
