"""Play one match, with or without a window."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from simsoccer.core.game import Frame
from simsoccer.lab.views import Screen
from simsoccer.match.match import Match
from simsoccer.match.observers import RealTime
from simsoccer.match.options import match_options
from simsoccer.match.result import Result
from simsoccer.onboard.teams import Team


def play(
    home: Team | str | Path | None = None,
    away: Team | str | Path | None = None,
    *,
    view: str = "none",
    listen: str | int | None = None,
    record: str | Path | None = None,
    record_detail: str = "world",
    record_robots: Sequence[str] = (),
    record_source: bool = True,
    serve: str | int | None = None,
    profile: bool = False,
    seat: Mapping[str, str] | None = None,
    gamecontroller: Sequence[str] = (),
    gamecontroller_version: int = 18,
    broadcast: bool = False,
    on_frame: Callable[[Frame], None] | None = None,
    **options: Any,
) -> Result:
    """Play a match and give its result. The options are those of `simsoccer play`, without the dashes.

    `seat` gives a real robot's URL for a player's name.
    `on_frame` gets every tick of a match without a window. Bad input raises `InputError`.
    """
    with Screen(view, listen) as screen, Match(
        home, away, match_options({"agents": "processes"} | options),
        record=record, record_detail=record_detail, record_robots=record_robots, profile=profile, seat=seat,
        serve=serve, gamecontroller=gamecontroller, gamecontroller_version=gamecontroller_version,
        broadcast=broadcast, record_source=record_source,
    ) as match:  # fmt: skip
        if on_frame is not None and screen.view in ("none", "web"):
            match.observers.append(on_frame)
        if screen.view != "none":
            screen.show(match)
            return match.result()
        if serve is not None:
            match.observers.append(RealTime(match.header.league.tick))
        return match.run()
