"""Whether a window can open here."""

import os
import sys

_UNSEEN_DRIVERS = ("dummy", "offscreen")  # SDL falls back on these without a word.

_opened_by: int | None = None  # the process that last opened the display


def display_problem() -> str | None:
    """A short reason why no window can open, or None. A driver named in SDL_VIDEODRIVER is trusted.

    After None the display stays open: an X server such as Xvfb resets when its last client leaves, and
    refuses the next one meanwhile.
    """
    chosen = os.environ.get("SDL_VIDEODRIVER")
    named = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not (chosen or named or sys.platform in ("win32", "darwin")):
        return "there is no display"

    import pygame

    global _opened_by
    if pygame.display.get_init():
        inherited = (
            _opened_by not in (None, os.getpid()) and pygame.display.get_driver() not in _UNSEEN_DRIVERS
        )
        return "this process was forked while its parent had the display open" if inherited else None
    _opened_by = os.getpid()
    try:
        pygame.display.init()
    except pygame.error as error:
        return f"the display cannot be opened ({error})"
    if not chosen and pygame.display.get_driver() in _UNSEEN_DRIVERS:
        pygame.display.quit()
        return "the display does not answer"
    return None
