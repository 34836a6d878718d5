"""`Inspector`: which robot is looked into, and the column of panels that shows it."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame
from pygame import Rect

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.geometry import clamp
from simsoccer.recording.reader import Recording
from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.hands import Hands
from simsoccer.render.inspector.automata import automata
from simsoccer.render.inspector.beliefs import Projection, draw_beliefs
from simsoccer.render.inspector.game import game
from simsoccer.render.inspector.pages import PAGES
from simsoccer.render.inspector.parameters import Editor
from simsoccer.render.inspector.plots import draw_plots
from simsoccer.render.inspector.readings import History, Key
from simsoccer.render.inspector.sight import draw_sight, sight_height
from simsoccer.render.inspector.subject import Subject
from simsoccer.render.layout import Layout, cut_top
from simsoccer.render.sketch import XY
from simsoccer.render.text import write
from simsoccer.viewing.palette import INK, MUTED, RAISED, SERIES, TEAM, WHITE, mix
from simsoccer.viewing.wording import plain, robot_name

_AUTOMATA = "Automata"  # This tab appears once a robot shows any.
_FIRST_PLOTS = (Key("belief", "pose error, m"), Key("belief", "ball error, m"))


class Inspector:
    """Give it to `Picture.draw`. It reads cycles from the `recording`, or else from the frames.

    Each of `pages` is a tab. With `hands`, there is one for the team's parameters.
    """

    def __init__(
        self, header: MatchHeader, index: int, recording: Recording | None = None, hands: Hands | None = None
    ) -> None:
        self._header, self.index, self._recording = header, index, recording
        self.history = History(header, index, recording)
        self.editor = None if hands is None else Editor(hands)
        self.pages = PAGES | ({"Game": game} if header.league.rules.set_plays else {})
        self.pages |= {} if self.editor is None else {"Parameters": self.editor.draw}
        self.page = next(iter(self.pages))
        # Nobody knows a real robot's errors.
        self.plotted = {} if header.origin.real else dict(zip(_FIRST_PLOTS, SERIES, strict=False))
        self.on_close: Callable[[], None] | None = None  # With it, there is a button for that.
        self._scrolled: dict[str, float] = {}  # pixels, by page

    def turn_to(self, index: int) -> None:
        """Another robot, on the same page and with the same plots."""
        if index != self.index:
            self.index, self.history = index, History(self._header, index, self._recording)

    def draw(
        self, canvas: Canvas, layout: Layout, frame: Frame, news: Sequence[Event], project: Projection
    ) -> None:
        history, number = self.history, self.history.note(frame)
        cycle, missing = history.cycle(number), self._missing(number)
        subject = Subject(
            self._header, self.index, frame, number, history, cycle, missing, news, self.plotted
        )
        if subject.insight.automata and _AUTOMATA not in self.pages:
            self.pages = {_AUTOMATA: automata} | self.pages
            self.page = _AUTOMATA if self.page == "Tasks" else self.page
        with canvas.within(layout.stage):
            draw_beliefs(canvas, layout.stage, subject, project, ring=not layout.solid)
        draw_plots(canvas, layout.plots, layout.gap, subject)
        room, em = layout.side.copy(), canvas.em
        self._draw_title(canvas, cut_top(room, 2.5 * em, layout.gap), subject)
        if cycle is not None or self.editor is not None:  # A live cycle is at most a tick away.
            draw_sight(canvas, cut_top(room, sight_height(canvas, room.width, subject), layout.gap), subject)
        canvas.plate(room)
        room.inflate_ip(-1.4 * em, -1.2 * em)
        self._draw_tabs(canvas, cut_top(room, 1.7 * em, layout.gap))
        self._draw_page(canvas, room, subject)

    def _missing(self, number: int) -> str:
        if self._recording is None:
            if self.editor is None:
                return "A spectator gets only the robots' beliefs. Inspect in the window of the match itself."
            return "Its senses show from the next tick on. Press N, or Space."
        if number == 0 and self._header.origin.detail != "world":
            return "No robot has sensed anything yet. Press N, or Space."
        detail = "images" if self._header.sensors == "camera" else "senses"
        name = self._header.players[self.index].name
        return (
            "Only its beliefs were recorded. For the rest, record with:\n"
            f"--record-detail {detail} --record-robot {name}"
        )

    def _draw_title(self, canvas: Canvas, area: Rect, subject: Subject) -> None:
        surface, em, frame = canvas.surface, canvas.em, subject.frame
        canvas.plate(area, mix(TEAM[subject.player.side], INK, 0.15))
        y, belief, penalty = (
            area.centery + em // 10,
            frame.beliefs[self.index],
            frame.board.penalties[self.index],
        )
        name = write(
            surface, robot_name(subject.player.name), round(1.3 * em), midleft=(area.left + 0.7 * em, y)
        )
        role = f"off: {plain(penalty)}" if penalty else belief.role if belief else ""
        cross = Rect(area.right - area.height, area.top, area.height, area.height)
        write(surface, role, em, width=cross.left - name.right - em, midleft=(name.right + em, y))
        if self.on_close is not None:
            mark = cross.inflate(-1.7 * em, -1.7 * em)
            for start, end in ((mark.topleft, mark.bottomright), (mark.topright, mark.bottomleft)):
                pygame.draw.aaline(surface, WHITE, start, end, 2)
            canvas.offer(Spot("close", cross, self.on_close))

    def _draw_tabs(self, canvas: Canvas, area: Rect) -> None:
        widths = {name: canvas.button_width(name) for name in self.pages}
        spare, x = (area.width + 2 - sum(widths.values())) / len(widths), float(area.left)
        for name, width in widths.items():
            tab = Rect(x, area.top, width + spare - 2, area.height)
            canvas.button(tab, name, lit=name == self.page)
            canvas.offer(Spot(f"tab {name}", tab, partial(setattr, self, "page", name)))
            x += width + spare

    def _draw_page(self, canvas: Canvas, area: Rect, subject: Subject) -> None:
        page, em = self.page, canvas.em
        offset, hidden = round(self._scrolled.get(page, 0)), 0

        def scroll_to(pixels: float) -> None:
            self._scrolled[page] = clamp(pixels, 0, hidden)

        def scroll(notches: float) -> None:
            scroll_to(self._scrolled[page] - 3 * em * notches)

        def drag(at: XY) -> None:
            scroll_to((at[1] - area.top) / area.height * (hidden + area.height) - area.height / 2)

        canvas.offer(Spot("page", area.copy(), scroll=scroll))
        with canvas.within(area):
            hidden = max(0, self.pages[page](canvas, area.move(0, -offset), subject) + offset - area.bottom)
        scroll_to(offset)
        if hidden and area.height > 0:
            track = Rect(area.right + 0.2 * em, area.top, max(3, em // 4), area.height)
            share = area.height / (hidden + area.height)
            thumb = Rect(track.left, track.top + offset * share, track.width, max(em, area.height * share))
            pygame.draw.rect(canvas.surface, RAISED, track, border_radius=em)
            pygame.draw.rect(canvas.surface, MUTED, thumb.clamp(track), border_radius=em)
            canvas.offer(Spot("scroll bar", track.inflate(em // 2, 0), drag=drag))
