"""The window in which colour classes are painted."""

import numpy as np
import pygame

from simsoccer.agents.vision.colours import CLASS_NAMES, CLASSES, SHOWN_AS
from simsoccer.core.pixels import as_rgb
from simsoccer.render.shell import close_window, open_window
from simsoccer.render.text import write
from simsoccer.tools.vision.dataset import NO_CLASS, UNLABELLED, Pixels
from simsoccer.tools.vision.painting import Painting, Point
from simsoccer.viewing import palette

_COLOURS = np.full((256, 3), 90, np.uint8)
_COLOURS[:CLASSES] = SHOWN_AS
_SIZE = (1280, 660)
_MARGIN, _TOP, _BOTTOM = 12, 76, 52
_HELP = (
    "Drag: paint    Right drag: erase    Shift+click: fill a patch    Wheel or [ ]: brush size",
    "0-8: class    Z: undo    Y: redo    Left, Right: image    H: hide the paint    Q: quit",
)


class LabelWindow:
    def __init__(self, painting: Painting) -> None:
        self.painting = painting
        self.colour = CLASS_NAMES.index("orange")
        self.radius = max(2, painting.pixels.shape[1] // 100)  # image pixels
        self.open = self._show_paint = True
        self._stroke: tuple[Point, int] | None = None  # where the brush is, and what it paints
        self._shown: object = None
        self.window = open_window("label", _SIZE)
        self.window.minimum_size = (760, 420)

    def run(self) -> None:
        clock = pygame.Clock()
        try:
            while self.open:
                clock.tick(60)
                self.update()
        finally:
            self.close()

    def close(self) -> None:
        self.painting.close()
        close_window(self.window)
        self._lift()

    def update(self) -> None:
        events = pygame.event.get()
        for event in events:
            self._handle(event)
        preview = self.painting.preview()
        if events or self._shown != (id(preview), self.painting.learning):
            self._shown = id(preview), self.painting.learning
            self._draw(self.window.get_surface(), preview)
            self.window.flip()

    def panes(self) -> tuple[pygame.Rect, pygame.Rect]:
        """Where the image and its preview are drawn. Either can be painted on."""
        (width, height), (rows, columns) = self.window.size, self.painting.mask.shape
        room = pygame.Rect(_MARGIN, _TOP, (width - 3 * _MARGIN) // 2, height - _TOP - _BOTTOM)
        left = pygame.Rect(0, 0, columns, rows).fit(room)
        return left, left.move(room.width + _MARGIN, 0)

    def _buttons(self) -> list[pygame.Rect]:
        step = min(120, (self.window.size[0] - _MARGIN) // CLASSES)
        return [pygame.Rect(_MARGIN + step * number, 10, step - 6, 30) for number in range(CLASSES)]

    def _pixel(self, position: Point) -> Point:
        left, right = self.panes()
        pane, (rows, columns) = right if position[0] >= right.left else left, self.painting.mask.shape
        x, y = position[0] - pane.left, position[1] - pane.top
        return x * columns // max(pane.width, 1), y * rows // max(pane.height, 1)

    def _handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.open = False
        elif event.type == pygame.KEYDOWN:
            self._lift()
            self._press(event.key)
        elif event.type == pygame.MOUSEWHEEL:
            self._resize_brush(event.y)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button in (
            pygame.BUTTON_LEFT,
            pygame.BUTTON_RIGHT,
        ):
            self._click(event.pos, erase=event.button == pygame.BUTTON_RIGHT)
        elif event.type == pygame.MOUSEBUTTONUP:
            self._lift()
        elif event.type == pygame.MOUSEMOTION and self._stroke is not None:
            (start, value), end = self._stroke, self._pixel(event.pos)
            if abs(end[0] - start[0]) < self.painting.mask.shape[1] / 2:  # not across to the other pane
                self.painting.brush(start, end, self.radius, value)
            self._stroke = end, value

    def _click(self, position: Point, *, erase: bool) -> None:
        for number, button in enumerate(self._buttons()):
            if button.collidepoint(position):
                self.colour = number
        if any(pane.collidepoint(position) for pane in self.panes()):
            at, value = self._pixel(position), UNLABELLED if erase else self.colour or NO_CLASS
            self.painting.begin_stroke()
            if pygame.key.get_mods() & pygame.KMOD_SHIFT:
                self.painting.fill(at, value)
                self.painting.end_stroke()
            else:
                self.painting.brush(at, at, self.radius, value)
                self._stroke = at, value

    def _lift(self) -> None:
        if self._stroke is not None:
            self._stroke = None
            self.painting.end_stroke()

    def _press(self, key: int) -> None:
        if key in (pygame.K_q, pygame.K_ESCAPE):
            self.open = False
        elif 0 <= key - pygame.K_0 < CLASSES:
            self.colour = key - pygame.K_0
        elif key in (pygame.K_z, pygame.K_y):
            self.painting.undo(redo=key == pygame.K_y)
        elif key in (pygame.K_LEFT, pygame.K_RIGHT):
            self.painting.turn(1 if key == pygame.K_RIGHT else -1)
        elif key in (pygame.K_LEFTBRACKET, pygame.K_RIGHTBRACKET):
            self._resize_brush(1 if key == pygame.K_RIGHTBRACKET else -1)
        elif key == pygame.K_h:
            self._show_paint = not self._show_paint

    def _resize_brush(self, notches: int) -> None:
        self.radius = min(max(self.radius + notches * max(1, self.radius // 4), 0), 500)

    def _draw(self, surface: pygame.Surface, preview: Pixels | None) -> None:
        painting, (left, right) = self.painting, self.panes()
        surface.fill(palette.BACKGROUND)
        for number, button in enumerate(self._buttons()):
            chosen = number == self.colour
            pygame.draw.rect(surface, palette.WHITE if chosen else palette.RAISED, button, border_radius=6)
            pygame.draw.circle(surface, SHOWN_AS[number], (button.left + 12, button.centery), 7)
            name, ink = f"{number} {CLASS_NAMES[number]}", palette.INK if chosen else palette.WHITE
            write(surface, name, 12, ink, width=button.width - 22, midleft=(button.left + 22, button.centery))
        step = max(1, painting.mask.shape[1] // max(left.width, 1))
        image, mask = (
            as_rgb(np.ascontiguousarray(painting.pixels[::step, ::step])),
            painting.mask[::step, ::step],
        )
        if self._show_paint:
            image[mask > 0] = image[mask > 0] // 4 + _COLOURS[mask[mask > 0]] // 4 * 3
        _blit(surface, image, left)
        if preview is None:
            pygame.draw.rect(surface, palette.PANEL, right)
            write(
                surface,
                "Paint a few colours, and the preview appears here.",
                14,
                palette.MUTED,
                center=right.center,
            )
        else:
            _blit(surface, _COLOURS[preview[::step, ::step]], right)
        title = f"{painting.number + 1} of {len(painting.pictures)}: {painting.picture.name}"
        write(surface, title, 14, width=left.width, bottomleft=(left.left, left.top - 6))
        state = "Classes by all that is labelled" + ", learning..." * painting.learning
        write(surface, state, 14, palette.MUTED, width=right.width, bottomleft=(right.left, right.top - 6))
        for row, line in enumerate(_HELP):
            place = _MARGIN, surface.height - _BOTTOM + 10 + 18 * row
            write(surface, line, 12, palette.MUTED, width=surface.width - 2 * _MARGIN, topleft=place)
        if left.collidepoint(mouse := pygame.mouse.get_pos()) or right.collidepoint(mouse):
            pygame.draw.circle(
                surface, palette.WHITE, mouse, (self.radius + 0.5) * left.width / painting.mask.shape[1], 1
            )


def _blit(surface: pygame.Surface, rgb: Pixels, pane: pygame.Rect) -> None:
    picture = pygame.image.frombytes(rgb.tobytes(), (rgb.shape[1], rgb.shape[0]), "RGB")
    surface.blit(pygame.transform.scale(picture, pane.size), pane)
