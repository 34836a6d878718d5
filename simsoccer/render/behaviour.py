"""A behaviour's vector field: as a picture, and in a window where the ball and the others can be dragged."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from time import perf_counter

import pygame
from msgspec.structs import replace
from pygame import Rect, Surface

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.robot import RobotModel
from simsoccer.match.behaviour import Reaction, Survey
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.render.bodies import draw_bodies
from simsoccer.render.canvas import Canvas
from simsoccer.render.field import draw_field
from simsoccer.render.figures import Figures
from simsoccer.render.hands import on_carpet
from simsoccer.render.labels import Labels
from simsoccer.render.layout import SMALLEST_SIZE, cut_bottom, cut_top
from simsoccer.render.shell import close_window, open_window
from simsoccer.render.sketch import XY, Pen, Viewport, sketch
from simsoccer.render.snapshot import save_png
from simsoccer.render.text import text_width, write
from simsoccer.viewing.palette import BACKGROUND, BALL, INK, MUTED, SERIES, WHITE, Colour
from simsoccer.viewing.wording import plain

_STANDING = 0.02  # m/s
_SURVEYING = 0.04  # s between two pictures


class Chart:
    """A role keeps its colour for as long as the chart lasts."""

    def __init__(self, survey: Survey, spacing: float, size: tuple[int, int]) -> None:
        self._survey, self._spacing = survey, spacing
        self.colours: dict[str, Colour] = {}
        self.resize(size)

    def resize(self, size: tuple[int, int]) -> None:
        header, self.size = self._survey.header, size
        width, height = max(size[0], SMALLEST_SIZE[0]), max(size[1], SMALLEST_SIZE[1])
        self._em = em = max(10, round(min(width / 72, height / 48)))
        room = Rect(em, em // 2, width - 2 * em, height - em)
        self._title, self._legend = cut_top(room, 2.4 * em), cut_bottom(room, 3.6 * em, em // 2)
        field = header.league.field
        scale = min(room.width / (field.carpet_length + 0.15), room.height / (field.carpet_width + 0.1))
        self.view = Viewport(room.center, scale)
        self._backdrop, self._figures = Surface(size, depth=32), Figures(header)
        self._backdrop.fill(BACKGROUND)
        draw_field(self._backdrop, self.view, header, benches=False)
        self._backdrop.fill((150, 150, 150), room, pygame.BLEND_RGB_MULT)  # The arrows stand out on it.
        self._backdrop.fill(BACKGROUND, room, pygame.BLEND_RGB_MAX)
        self._arrows, self._drawn = self._backdrop.copy(), list[Reaction]()

    def draw(self, surface: Surface, reactions: Sequence[Reaction], note: str = "") -> None:
        survey, em = self._survey, self._em
        if self._drawn != reactions[: len(self._drawn)]:
            self._arrows, self._drawn = self._backdrop.copy(), []
        for reaction in reactions[len(self._drawn) :]:
            self._mark(reaction, survey.header.robots[0])
        self._drawn = list(reactions)
        surface.blit(self._arrows, (0, 0))
        draw_bodies(surface, self.view, survey.header, survey.frame, labels := Labels(), self._figures)
        labels.draw(surface)
        state = "before a kick-off" if survey.situation.state == "ready" else "in play"
        title = f"What player {survey.situation.player} of {survey.header.teams[0]} does {state}"
        noted = write(surface, note, round(0.85 * em), MUTED, midright=self._title.midright)
        write(surface, title, round(1.25 * em), width=noted.left - 2 * em, midleft=self._title.midleft)
        self._draw_legend(Canvas(surface, em), reactions)

    def _colour(self, role: str) -> Colour:
        return self.colours.setdefault(role, SERIES[len(self.colours) % len(SERIES)] if role else WHITE)

    def _mark(self, reaction: Reaction, robot: RobotModel) -> None:
        pose, velocity, colour = reaction.pose, reaction.velocity, self._colour(reaction.role)
        kick = robot.kicks.get(reaction.motion or "")
        heading = velocity.angle if kick is None else pose.theta + kick.direction
        with sketch(
            self._arrows,
            self.view,
            Pose(pose.x, pose.y, heading),
            max(self._spacing, 0.5 * bool(kick)),
            edge=colour,
        ) as pen:
            if reaction.motion is not None:
                _motion(pen, colour, kick=kick is not None)
            elif velocity.length < _STANDING:
                pen.disc(colour, (0, 0), 0.018)
            else:
                share = min(velocity.length / robot.walk.forward, 1.0)
                beside_ball = pose.distance_to(self._survey.situation.ball) < 1.2 * robot.body.radius
                _arrow(pen, colour, (0.25 + 0.55 * share) * (0.12 if beside_ball else self._spacing))

    def _draw_legend(self, canvas: Canvas, reactions: Sequence[Reaction]) -> None:
        surface, em, area = canvas.surface, canvas.em, self._legend
        canvas.plate(area)
        roles = Counter(reaction.role for reaction in reactions)
        x, y = area.left + em, area.top + 1.15 * em
        for role in sorted(roles):
            pygame.draw.aacircle(surface, self._colour(role), (x + 0.4 * em, y - 1), 0.4 * em)
            name = write(surface, role or "no role", em, width=12 * em, midleft=(x + 1.2 * em, y))
            share = f"{roles[role] / len(reactions):.0%}"
            write(surface, share, canvas.small, MUTED, midleft=(name.right + em / 2, y))
            x = name.right + 4 * em
        kicks, motions = (
            self._survey.header.robots[0].kicks,
            {each.motion for each in reactions if each.motion},
        )
        entries = [("walk", "walks; longer is faster"), ("stand", "stands or turns")]
        for symbol, names in (("kick", motions & kicks.keys()), ("motion", motions - kicks.keys())):
            if names:
                entries.append(
                    (symbol, "kicks: " * (symbol == "kick") + ", ".join(map(plain, sorted(names))))
                )
        x, y = area.left + em, y + 1.45 * em
        for symbol, meaning in entries:
            with sketch(surface, Viewport((x + 0.4 * em, y - 1), 8 * em), Pose(0, 0), 0.1) as pen:
                if symbol == "walk":
                    _arrow(pen, WHITE, 0.14)
                elif symbol == "stand":
                    pen.disc(WHITE, (0, 0), 0.022)
                else:
                    _motion(pen, WHITE, kick=symbol == "kick")
            write(surface, meaning, canvas.small, MUTED, midleft=(x + 1.5 * em, y))
            x += text_width(meaning, canvas.small) + 3 * em


def save_chart(
    survey: Survey, spacing: float, reactions: Sequence[Reaction], path: Path, size: tuple[int, int]
) -> None:
    surface = Surface(size, depth=32)
    Chart(survey, spacing, size).draw(surface, reactions)
    save_png(surface, path)


def _arrow(pen: Pen, colour: Colour, length: float) -> None:
    head = min(0.07, 0.55 * length)
    pen.stroke(colour, (-length / 2, 0), (length / 2 - head, 0), 0.1 * head)
    pen.polygon(
        colour, [(length / 2, 0), (length / 2 - head, 0.45 * head), (length / 2 - head, -0.45 * head)]
    )


def _motion(pen: Pen, colour: Colour, *, kick: bool) -> None:
    """A diamond; for a kick it is orange, with a line the way that the ball would go."""
    if kick:
        pen.stroke(BALL, (0, 0), (0.45, 0), 0.004)
    for paint, size in ((colour, 0.042), (BALL if kick else INK, 0.026)):
        pen.polygon(paint, [(size, 0), (0, size), (-size, 0), (0, -size)])


class FieldWindow:
    """Arrows appear as they are worked out, and afresh when something has been moved."""

    def __init__(
        self, survey: Survey, spacing: float, watchdog: Watchdog, size: tuple[int, int] | None
    ) -> None:
        self.survey, self._spacing, self._watchdog = survey, spacing, watchdog
        self.window = open_window(survey.header.teams[0][:40], size)
        self.chart = Chart(survey, spacing, self.window.get_surface().size)
        self.reactions: list[Reaction] = []
        self.pending: Iterator[Reaction] | None = survey.reactions(spacing, watchdog)
        self.open = True
        self._held: int | None = None  # among the ball, the team-mates and the opponents

    def run(self) -> None:
        clock = pygame.Clock()
        try:
            while self.open:
                clock.tick(60)
                self.update()
        finally:
            close_window(self.window)

    def update(self) -> None:
        events, surface = pygame.event.get(), self.window.get_surface()
        for event in events:
            self._handle(event)
        if not events and self.pending is None:
            return
        deadline = perf_counter() + _SURVEYING
        for reaction in self.pending or ():
            self.reactions.append(reaction)
            if perf_counter() > deadline:
                break
        else:
            self.pending = None
        if surface.size != self.chart.size:
            self.chart.resize(surface.size)
        self.chart.draw(surface, self.reactions, "Drag the ball or a robot. Q quits.")
        self.window.flip()

    def _handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.open = False
        elif event.type == pygame.KEYDOWN:
            self.open &= event.key not in (pygame.K_q, pygame.K_ESCAPE)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            at = self.chart.view.point(event.pos)
            distance, nearest = min((at.distance_to(place), n) for n, place in enumerate(self._places()))
            self._held = nearest if distance < 1.3 * self.survey.header.robots[0].body.radius else None
        elif event.type == pygame.MOUSEBUTTONUP and event.button == pygame.BUTTON_LEFT:
            self._held = None
        elif event.type == pygame.MOUSEMOTION and self._held is not None:
            self._move(self._held, event.pos)

    def _places(self) -> list[Vec2]:
        situation = self.survey.situation
        return [situation.ball, *situation.teammates, *situation.opponents]

    def _move(self, body: int, pixel: XY) -> None:
        survey, places = self.survey, self._places()
        league, mates = survey.header.league, 1 + len(survey.situation.teammates)
        radius = survey.header.robots[0].body.radius if body else league.ball.radius
        places[body] = on_carpet(league.field, self.chart.view.point(pixel), radius)
        survey.situation = replace(
            survey.situation,
            ball=places[0],
            teammates=tuple(places[1:mates]),
            opponents=tuple(places[mates:]),
        )
        self.reactions, self.pending = [], survey.reactions(self._spacing, self._watchdog)
