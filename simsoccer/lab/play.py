"""Play one match, with or without a window."""

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, cast, get_args

from simsoccer.core.errors import InputError, choose
from simsoccer.core.game import Detail, Frame
from simsoccer.core.pacing import Pacer
from simsoccer.hal.gamecontroller.announcer import Announcer
from simsoccer.match.match import Match, Record
from simsoccer.match.mixed import MixedMatch
from simsoccer.match.options import match_options
from simsoccer.match.result import Result
from simsoccer.match.spectators import Server, listen
from simsoccer.onboard.teams import Team

VIEWS = ("2d", "3d", "none")


def play(
    home: Team | str | Path = "unsw2006",
    away: Team | str | Path = "chaser",
    *,
    view: str = "none",
    record: str | Path | None = None,
    record_detail: str = "world",
    record_robots: Sequence[str] = (),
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
    view = choose(view, VIEWS, "view")
    recording = recording_wanted(record, record_detail, record_robots)
    with ExitStack() as stack:
        chosen, announcer = match_options({"agents": "processes"} | options), None
        # A busy port must be found before the match replaces an older recording.
        listener = None if serve is None else stack.enter_context(listen(str(serve)))
        if gamecontroller:
            targets = [gamecontroller] if isinstance(gamecontroller, str | int) else gamecontroller
            announcer = Announcer(targets, gamecontroller_version, broadcast=broadcast)
            stack.callback(announcer.close)
        match = stack.enter_context(
            MixedMatch(home, away, chosen, seat or {}, record=recording, profile=profile)
            if seat or gamecontroller
            else Match(home, away, chosen, record=recording, profile=profile)
        )
        if announcer is not None:
            match.watchers.append(partial(announcer.announce, match.header))
        if listener is not None:
            server = stack.enter_context(Server(listener, match.header, match.frame))
            match.watchers.append(server.publish)
            print(f"Serving. Watch with: simsoccer watch {server.address}", file=sys.stderr, flush=True)
        if (view := possible_view(view)) != "none":
            from simsoccer.render.window import watch_live

            watch_live(match, view=view)
        else:
            pacer = Pacer(match.header.league.tick)
            while not match.finished:
                frame = match.step()
                if on_frame is not None:
                    on_frame(frame)
                if serve is not None:
                    time.sleep(pacer.pause())
        return match.result()


def recording_wanted(path: str | Path | None, detail: str, robots: Sequence[str]) -> Record | None:
    chosen = cast(Detail, choose(detail, get_args(Detail), "--record-detail"))
    if robots and chosen == "world":
        raise InputError("--record-robot chooses whose senses to record. Add --record-detail senses.")
    if path is None and chosen != "world":
        raise InputError("--record-detail needs a recording. Add --record FILE.")
    return (
        None
        if path is None
        else Record(path, chosen, (robots,) if isinstance(robots, str) else tuple(robots))
    )


def possible_view(view: str) -> str:
    """The nearest to `view` that this machine can show. If that is another, one line says why."""
    if view == "none":
        return view
    from simsoccer.render.display import display_problem

    if (problem := display_problem()) is not None:
        print(f"Playing without a window: {problem.rstrip('.')}.", file=sys.stderr)
        return "none"
    from simsoccer.render.gl.view import drawable_view

    return drawable_view(view)
