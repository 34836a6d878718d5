"""What the mouse does: on a panel, on a body, and on the 3D view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import dist, radians

import pygame

from simsoccer.core.geometry import Vec2
from simsoccer.render.canvas import Spot
from simsoccer.render.hands import BALL, Hands
from simsoccer.render.picture import Picture
from simsoccer.render.sketch import XY
from simsoccer.viewing.palette import GOLD
from simsoccer.viewing.source import Source

_CLICK = 4  # pixels that the pointer may slip
_REACH = 9  # pixels within which even the smallest body is hit
_NOTCH = radians(15)


@dataclass(slots=True)
class _Press:
    button: int
    start: XY
    spot: Spot | None = None
    body: int | None = None  # a robot's index, or BALL
    grip: Vec2 | None = None  # from the ground under the pointer to that body
    dragged: bool = False


class Mouse:
    """`hands` is None where the match can only be watched. `select` gets a robot that is clicked."""

    def __init__(
        self, source: Source, picture: Picture, hands: Hands | None, select: Callable[[int], None]
    ) -> None:
        self._source, self._picture, self._hands, self._select = source, picture, hands, select
        self._press: _Press | None = None
        self._at: XY = (-1, -1)

    @property
    def held_spot(self) -> Spot | None:
        return self._press.spot if self._press else None

    def robot_under(self) -> int | None:
        body = self._body_at(self._at)
        return None if body == BALL else body

    def handle(self, event: pygame.Event, spots: Sequence[Spot]) -> None:
        before, press = self._at, self._press
        self._at = getattr(event, "pos", before)
        under = [spot for spot in reversed(spots) if spot.area.collidepoint(self._at)]
        if event.type == pygame.MOUSEWHEEL:
            self._scroll(event.y, under)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button in (
            pygame.BUTTON_LEFT,
            pygame.BUTTON_RIGHT,
        ):
            if press is None or press.button == event.button:
                self._down(event.button, under)
        elif event.type == pygame.MOUSEMOTION and press is not None:
            self._drag(press, before)
        elif event.type == pygame.MOUSEBUTTONUP and press is not None and event.button == press.button:
            self._press = None
            self._up(press)

    def draw(self, surface: pygame.Surface) -> None:
        """The line along which the ball is being aimed."""
        press, ball = self._press, self._source.frame.world.ball
        aiming = press is not None and (press.body, press.button) == (BALL, pygame.BUTTON_RIGHT)
        if aiming and self._hands and (start := self._picture.to_screen(ball.x, ball.y)) is not None:
            pygame.draw.aaline(surface, GOLD, start, self._at)
            pygame.draw.aacircle(surface, GOLD, self._at, 6, 2)

    def _down(self, button: int, under: list[Spot]) -> None:
        self._press = press = _Press(button, self._at)
        if under:
            press.spot = under[0] if button == pygame.BUTTON_LEFT else None
            self._drag(press, self._at)
        elif (body := self._body_at(self._at)) is not None:
            world, ground = self._source.frame.world, self._picture.to_field(self._at)
            place = (world.ball if body == BALL else world.robots[body]).position
            press.body, press.grip = body, ground and place - ground

    def _drag(self, press: _Press, before: XY) -> None:
        at, picture, hands = self._at, self._picture, self._hands
        press.dragged |= dist(at, press.start) > _CLICK
        if press.spot is not None:
            if press.spot.drag is not None:
                press.spot.drag(at)
        elif press.body is None or press.grip is None or hands is None:
            if (
                press.dragged
                and picture.view3d is not None
                and picture.layout.stage.collidepoint(press.start)
            ):
                picture.view3d.orbit(at[0] - before[0], at[1] - before[1])
        elif press.dragged and (ground := picture.to_field(at)) is not None:
            if press.button == pygame.BUTTON_LEFT:
                hands.carry(press.body, ground + press.grip)
            elif press.body != BALL:
                hands.face(press.body, ground)

    def _up(self, press: _Press) -> None:
        spot, hands = press.spot, self._hands
        if spot is not None:
            if spot.click is not None and (spot.drag is not None or spot.area.collidepoint(self._at)):
                spot.click()
        elif not press.dragged:
            if press.body is not None and press.body != BALL:
                self._select(press.body)
        elif hands is not None:
            aimed = (press.body, press.button) == (BALL, pygame.BUTTON_RIGHT)
            if aimed and (ground := self._picture.to_field(self._at)) is not None:
                hands.pass_to(ground)
            hands.let_go()

    def _scroll(self, notches: float, under: list[Spot]) -> None:
        press, view3d = self._press, self._picture.view3d
        if scroll := next((spot.scroll for spot in under if spot.scroll), None):
            scroll(notches)
        elif self._hands and press is not None and press.body is not None and press.body != BALL:
            press.dragged = True
            self._hands.turn(press.body, notches * _NOTCH)
        elif view3d is not None:
            view3d.zoom(notches)

    def _body_at(self, pixel: XY) -> int | None:
        """The one whose middle is nearest, for its size on the screen. So the ball wins at a robot's feet."""
        header, world, picture = self._source.header, self._source.frame.world, self._picture
        if not picture.layout.stage.collidepoint(pixel):
            return None
        ball = header.league.ball.radius
        bodies = [(BALL, world.ball.x, world.ball.y, ball, 1.5 * ball)]
        for index, (player, robot) in enumerate(zip(header.players, world.robots, strict=True)):
            body = header.robot_of(player).body
            bodies.append((index, robot.x, robot.y, body.height / 2, body.radius))
        hits = []
        for index, x, y, z, radius in bodies:
            middle, *rim = (
                picture.to_screen(x + dx, y + dy, z) for dx, dy in ((0, 0), (radius, 0), (0, radius))
            )
            if middle is not None:
                reach = max([_REACH, *(dist(middle, point) for point in rim if point is not None)])
                hits.append((dist(middle, pixel) / reach, index))
        share, index = min(hits, default=(2.0, 0))
        return index if share <= 1 else None
