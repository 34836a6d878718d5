"""Play one match, with or without a window."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from simsoccer.core.errors import choose
from simsoccer.core.game import Frame
from simsoccer.match.match import Match
from simsoccer.match.options import match_options
from simsoccer.match.result import Result
from simsoccer.onboard.teams import Team

VIEWS = ("2d", "none")


def play(
    home: Team | str | Path = "unsw2006",
    away: Team | str | Path = "chaser",
    *,
    view: str = "none",
    record: str | Path | None = None,
    on_frame: Callable[[Frame], None] | None = None,
    **options: Any,
) -> Result:
    """Play a match and give its result. The options are those of `simsoccer play`, without the dashes.

    `on_frame` gets every tick of a match without a window. Bad input raises `InputError`.
    """
    view = choose(view, VIEWS, "view")
    with Match(home, away, match_options({"agents": "processes"} | options), record=record) as match:
        if has_window(view):
            from simsoccer.render.window import watch_live

            watch_live(match)
        else:
            while not match.finished:
                frame = match.step()
                if on_frame is not None:
                    on_frame(frame)
        return match.result()


def has_window(view: str) -> bool:
    """Whether a window is wanted and can open. If it cannot, one line says so."""
    if view == "none":
        return False
    from simsoccer.render.display import display_problem

    problem = display_problem()
    if problem is not None:
        print(f"Playing without a window: {problem.rstrip('.')}.", file=sys.stderr)
    return problem is None
