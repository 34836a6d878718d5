"""Show a live match or a real robot in whichever view the user has named."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self

from simsoccer.core.errors import InputError, choose
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.match.spectators import ServedMatch
from simsoccer.viewing.source import Source

if TYPE_CHECKING:
    from simsoccer.web.live import LivePage

VIEWS = ("2d", "3d", "web", "none")


def show(match: Source, view: str, listen: str | int | None = None) -> None:
    """Play `match` in that view, until it is over or its window is closed. "none" does nothing."""
    with Screen(view, listen) as screen:
        screen.show(match)


def checked_view(view: str, listen: str | int | None, key: str = "view") -> str:
    view = choose(view, VIEWS, key)
    if listen is not None and view != "web":
        raise InputError("--listen says where the page is served. Add --view web, or leave it out.")
    return view


def possible_view(view: str) -> str:
    """The nearest to `view` that this machine can show. If that is another, one line says why."""
    if view in ("none", "web"):
        return view
    from simsoccer.render.display import display_problem

    if (problem := display_problem()) is not None:
        print(f"Playing without a window: {problem.rstrip('.')}.", file=sys.stderr)
        return "none"
    from simsoccer.render.gl.view import drawable_view

    return drawable_view(view)


class Screen:
    """A view for one match after another. Use it in a `with` block, through which a page is served."""

    def __init__(self, view: str = "none", listen: str | int | None = None) -> None:
        self._wanted, self._listen = checked_view(view, listen), listen
        self._possible: str | None = None
        self._page: LivePage | None = None

    @property
    def view(self) -> str:
        """What this machine makes of the view that was asked for."""
        self._possible = self._possible or possible_view(self._wanted)
        return self._possible

    def show(self, match: Source) -> None:
        """Once a window has been closed early, later matches are not shown."""
        if self._page is not None:
            self._page.play(match, minds=not isinstance(match, ServedMatch))
        elif self.view != "none":
            from simsoccer.render.window import watch_live

            watch_live(match, view=self.view)
            self._possible = self.view if match.finished else "none"

    @contextmanager
    def follow(self, header: MatchHeader) -> Iterator[Callable[[Frame], bool]]:
        """For a real robot. The function takes a frame without waiting, and says whether to go on."""
        if (page := self._page) is not None:
            page.begin(header)

            def to_page(frame: Frame) -> bool:
                page.publish(frame)
                return True

            yield to_page
            return
        from simsoccer.render.mirror import Mirror

        with Mirror(header, self.view) as mirror:

            def to_window(frame: Frame) -> bool:
                mirror.publish(frame)
                return not mirror.dismissed

            yield to_window

    def __enter__(self) -> Self:
        if self._wanted == "web":  # A bad address is refused before any work begins.
            from simsoccer.web.live import LivePage

            self._page = LivePage(self._listen)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if (page := self._page) is not None:
            with page:
                if error is None:
                    page.wait_until_seen()
