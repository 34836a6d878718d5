"""Play a stored match again, with the files that its results folder has kept."""

import sys
from collections.abc import Callable
from math import floor
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import asdict, replace

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame
from simsoccer.core.players import robot_index
from simsoccer.lab.database import FILES
from simsoccer.lab.play import play
from simsoccer.lab.setup import RunSetup, changed_files
from simsoccer.lab.tournament.store import Entry, Store
from simsoccer.match.fixture import fixture_between
from simsoccer.match.forks.past import Past
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import engine_sources, versions
from simsoccer.match.packing.teams import PackedTeam, equipped, unpack
from simsoccer.match.result import Result

_UNSEEDED = "Check that no team reads a clock or unseeded random numbers, or keeps state between matches."


def replay_match(
    folder: Path,
    number: int,
    *,
    view: str = "none",
    listen: str | int | None = None,
    record: str | Path | None = None,
    on_frame: Callable[[Frame], None] | None = None,
    inspected: str | None = None,
    record_source: bool = True,
) -> tuple[Result, bool]:
    """The result, and whether it was checked against the stored digest. A difference raises a RunError.

    The recording holds the senses and the trace of the robot that is `inspected`.
    """
    entry, setup, teams, options = _stored(folder, number)
    game = entry.game
    if changed := changed_files(setup.engine, engine_sources()):
        print(f"simsoccer's own code has changed since ({changed}); the match may differ.", file=sys.stderr)
    with TemporaryDirectory(prefix="simsoccer-") as scratch:  # A team may write beside its code.
        home, away = (team.at(unpack(team.files, Path(scratch))) for team in teams)
        given = asdict(options)
        given["record_source"] = record_source
        if inspected is not None:
            robot_index(inspected, fixture_between(home, away, options).setup.players, "--robot")
            given |= {"record_detail": "senses", "record_robots": [inspected]}
        result = play(home, away, view=view, listen=listen, record=record, on_frame=on_frame, **given)
    if game.result is None or not result.finished:
        return result, False
    if result.digest != game.result.digest:
        changed = changed or changed_files(entry.versions, versions())
        cause = f"Since then, this has changed: {changed}." if changed else _UNSEEDED
        raise RunError(
            f"match {number} went differently: {_told(result)}, and not {_told(game.result)}. {cause}"
        )
    return result, True


def stored_past(folder: Path, number: int, at: float, scratch: Path) -> tuple[Past, float]:
    """A match up to `at` seconds, with its teams unpacked under `scratch`; and its length in seconds."""
    entry, _, teams, options = _stored(folder, number)
    if (result := entry.game.result) is None:
        raise InputError(
            f"--match {number}: {entry.game.status}, so it has no moments. Watch it with replay."
        )
    home, away = (team.at(unpack(team.files, scratch)) for team in teams)
    fixture = fixture_between(home, away, options)
    tick = floor(at * fixture.equipment[0].ticks_per_second + 1e-4)
    return Past(fixture, fixture.header(), tick, tuple(result.events)), result.sim_seconds


def _stored(folder: Path, number: int) -> tuple[Entry, RunSetup, list[PackedTeam], MatchOptions]:
    folder = folder.parent if folder.name == Store.NAME else folder
    with Store(folder, writing=False) as store:
        setup, entry = store.setup(), store.entry(number)
        if setup is None or entry is None:
            [(count, last)] = store.select("SELECT count(*), max(number) FROM matches")
            held = f"{count}, numbered up to {last}" if count else "none yet"
            raise InputError(f"--match {number}: is not in {folder}, which holds {held}. See matches.csv.")
    game, root = entry.game, folder / FILES
    options = equipped(entry.options, setup.equipment.checked_under(root))
    if game.result is None or game.result.faults:  # Then a robot may take its process with it.
        options = replace(options, agents="processes")
    return entry, setup, [setup.teams[name].read(root) for name in (game.home, game.away)], options


def _told(result: Result) -> str:
    return f"{result.score[0]}:{result.score[1]} with the digest {result.digest}"
