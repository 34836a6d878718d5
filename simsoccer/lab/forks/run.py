"""`fork`: find the moment, branch there, and play the futures."""

import sys
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import Duration, Seconds, Seed, Spec, checked, given_values
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.players import SIDES, robot_index
from simsoccer.lab.forks.futures import play_futures
from simsoccer.lab.forks.outcome import Fork
from simsoccer.lab.tournament.replay import stored_past
from simsoccer.lab.views import checked_view, possible_view, show
from simsoccer.match.forks.branch import Branch, Future, approximate_branches, exact_branches
from simsoccer.match.forks.past import Past, recorded_past
from simsoccer.match.forks.replay import DivergedError, Swaps
from simsoccer.match.forks.saving import check_savable, conceding_side, save_moment
from simsoccer.match.result import Result
from simsoccer.onboard.teams import Team, load_team
from simsoccer.recording.reader import Recording

Counting = Callable[[str, int], AbstractContextManager[Callable[[], None]]]
_Count = Annotated[int, Meta(ge=1, le=10_000)]


class _Request(Spec, frozen=True):
    at: Seconds
    seconds: Duration
    match: int | None = None
    seeds: _Count | None = None
    seed: Seed | None = None
    workers: _Count | None = None


def fork(
    source: str | Path,
    *,
    at: float,
    seconds: float = 10.0,
    match: int | None = None,
    team: Mapping[str, str | Path] | None = None,
    seeds: int | None = None,
    seed: int | None = None,
    view: str = "none",
    listen: str | int | None = None,
    save: str | Path | None = None,
    workers: int | None = None,
    counting: Counting = lambda *_: nullcontext(lambda: None),
) -> Fork:
    """Play on from a moment of a recording, or of a `match` in a results folder.

    It runs the teams' code that those carry or name. `team` gives new code by side or robot, as in
    {"home": "mine.py"}. `seeds` futures are played with fresh noise, from `seed` on. With neither, one is
    played with the match's own noise.
    """
    given = {"at": at, "seconds": seconds, "match": match, "seeds": seeds, "seed": seed, "workers": workers}
    request, path = checked(given_values(given), _Request, source="fork"), Path(source)
    futures: list[Future] = [None]
    if seeds is not None or seed is not None:
        futures = [(request.seed or 0) + number for number in range(request.seeds or 1)]
    if (view := checked_view(view, listen)) != "none" and len(futures) > 1:
        raise InputError("--view shows one future. Choose it with --seed N, and leave out --seeds.")
    if save is not None:
        check_savable(Path(save))
    with TemporaryDirectory(prefix="simsoccer-") as scratch:
        past, swaps, inexact, (old, new, frame) = _branches(
            path, request, team or {}, Path(scratch), counting
        )
        if save is not None:
            changed = next((past.header.players[index].side for index in swaps), None)
            side = changed or conceding_side(past, request.seconds) or "home"
            save_moment(Path(save), past, frame, request.seconds, side)
        watched = (
            [] if (view := possible_view(view)) == "none" else [[_watched(new, futures[0], view, listen)]]
        )
        has_old = bool(swaps) and not any(past.fixture.teams[index] is each for index, each in swaps.items())
        branches = [new] * (not watched) + [old] * has_old
        with counting("Futures", len(branches) * len(futures)) as advance:
            runs = watched + (play_futures(branches, futures, request.workers, advance) if branches else [])
    return Fork(
        frame.time, request.seconds, frame.board.score, inexact, runs[0], runs[1] if has_old else None
    )


def _branches(
    path: Path, request: _Request, team: Mapping[str, str | Path], scratch: Path, counting: Counting
) -> tuple[Past, Swaps, str, tuple[Branch, Branch, Frame]]:
    """Exact ones if the match can be played again. The text says why not."""
    past, swaps = _past(path, request, team, scratch, carried=True)
    inexact = past.obstacle
    for carried in () if inexact else (True, False):
        try:
            with counting("Playing up to the moment", past.tick) as advance:
                return past, swaps, "", exact_branches(past, swaps, request.seconds, advance)
        except DivergedError as error:
            inexact = (
                f"played again, it had gone otherwise {error}, as after an upgrade or with unseeded code"
            )
            # A team's copy lacks the files whose names it computes, and the team itself still has them.
            if not (carried and error.faulted and request.match is None):
                break
            past, swaps = _past(path, request, team, scratch, carried=False)
    if past.frame is None:
        raise RunError(f"{path}: match {request.match} cannot be forked, because {inexact}.")
    print(f"Not exact: {path} starts from the stored places and beliefs, because {inexact}.", file=sys.stderr)
    return past, swaps, inexact, approximate_branches(past, past.frame, swaps, request.seconds)


def _past(
    path: Path, request: _Request, team: Mapping[str, str | Path], scratch: Path, *, carried: bool
) -> tuple[Past, Swaps]:
    if request.match is not None:
        past, duration = stored_past(path, request.match, request.at, scratch)
        swaps = _swaps(team, past.header)
    elif path.is_dir():
        raise InputError(
            f"{path}: is a folder. Choose one of its matches with --match N, or name a recording."
        )
    else:
        with Recording(path) as recording:
            swaps, duration = _swaps(team, recording.header), recording.duration
            past = recorded_past(recording, request.at, scratch, swaps, carried=carried)
    if request.at > duration + past.header.league.tick:
        raise InputError(f"--at is {request.at:g}, but the match is over after {duration:.1f} s. Lower it.")
    # A team that failed may take its process with it.
    agents = "processes" if any(event.kind == "fault" for event in past.events) else "inline"
    fixture = replace(past.fixture, options=replace(past.fixture.options, agents=agents))
    return replace(past, fixture=fixture), swaps


def _swaps(team: Mapping[str, str | Path], header: MatchHeader) -> Swaps:
    if not isinstance(team, Mapping):
        raise InputError("'team' does not say whose robots it plays. Give it as in {'home': 'mine.py'}.")
    swaps: dict[int, Team] = {}
    for who, name in sorted(team.items(), key=lambda pair: pair[0].casefold() not in SIDES):
        robots = [index for index, player in enumerate(header.players) if player.side == who.casefold()]
        swaps |= dict.fromkeys(robots or [robot_index(who, header.players, "--team")], load_team(name))
    return dict(sorted(swaps.items()))


def _watched(branch: Branch, future: Future, view: str, listen: str | int | None) -> Result:
    for match in branch.matches([future], lambda: None):
        show(match, view, listen)
        match.run()
        result = branch.result(match, future)
    return result
