"""A resizable window on the desktop, with nothing in it."""

import pygame

from simsoccer.core.errors import RunError
from simsoccer.render.display import display_problem
from simsoccer.render.layout import DEFAULT_SIZE, SMALLEST_SIZE


def open_window(title: str, size: tuple[int, int] | None) -> pygame.Window:
    if (problem := display_problem()) is not None:
        raise RunError(f"no window can open: {problem}.")
    try:
        window = pygame.Window(f"simsoccer: {ascii(title)[1:-1]}", size or _fitting_size(), resizable=True)
        window.minimum_size = SMALLEST_SIZE
        window.get_surface()
    except pygame.error as error:
        pygame.display.quit()
        raise RunError(f"no window can open: {error}.") from None
    pygame.key.set_repeat(300, 40)
    return window


def close_window(window: pygame.Window) -> None:
    window.destroy()
    pygame.display.quit()


def _fitting_size() -> tuple[int, int]:
    """The default size, shrunk to leave a margin on a small screen."""
    (width, height), desktop = DEFAULT_SIZE, pygame.display.get_desktop_sizes()[0]
    share = min(1.0, 0.9 * desktop[0] / width, 0.9 * desktop[1] / height)
    return round(width * share), round(height * share)
