"""One agent on one real robot. The agent has a process of its own, so nothing it does can hold up a stop."""

import statistics
import time
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.checking import Duration, Seconds, Seed, checked, given_values
from simsoccer.core.errors import InputError
from simsoccer.core.files import absolute, portable
from simsoccer.core.game import Detail, Frame, MatchHeader, Origin
from simsoccer.core.insight import INSPECTED, UNWATCHED
from simsoccer.core.league import League
from simsoccer.core.league_files import find_league, load_league
from simsoccer.core.params import file_checks
from simsoccer.core.players import Player, Side
from simsoccer.core.randomness import derive_seed
from simsoccer.core.robot_files import load_robot
from simsoccer.core.rules import Players
from simsoccer.core.version import __version__
from simsoccer.hal.hardware import Hardware, connect, usual_model
from simsoccer.hal.notices import Notices
from simsoccer.hal.radio import as_agents_see
from simsoccer.hal.url import LEAGUES, parse_url
from simsoccer.match.seats import Assignment, Fault, Seats, open_seats
from simsoccer.onboard.signals import ended_in_order
from simsoccer.onboard.teams import Team, load_team, loaded_params
from simsoccer.recording.writer import Recorder, check_recordable
from simsoccer.tools.robots.field import FieldNetwork, FieldOptions
from simsoccer.tools.robots.log import Log

_REPORT_EVERY = 5.0  # s
_TABLE = "vision.table"

Watch = Callable[[MatchHeader], AbstractContextManager[Callable[[Frame], bool]]]


class RunOptions(FieldOptions, frozen=True, kw_only=True):
    number: Players = 2
    side: Side = "home"
    league: str | None = None
    robot: str | None = None
    players: Players | None = None
    table: str | None = None
    seconds: Duration | None = None
    seed: Seed = 0
    timeout: Seconds = 5.0
    record: str | None = None
    record_detail: Detail = "images"


class RunSummary(Struct, frozen=True):
    """How a run has gone so far."""

    robot: str
    seconds: float
    frames: int  # that the agent answered
    skipped: int  # that were overtaken by a newer one
    rate: float  # answered a second
    delay_ms: float  # there and back
    step_ms: float  # the agent's median, lately
    links_lost: int
    faults: list[Fault]
    interrupted: bool = False

    def in_words(self) -> str:
        return (
            f"{self.seconds:.0f} s: {self.rate:.1f} frames a second, {self.skipped} skipped; "
            f"delay {self.delay_ms:.0f} ms; a step takes {self.step_ms:.1f} ms; links lost: {self.links_lost}"
        )


def run_robot(
    url: str,
    team: str | Path = "unsw2006",
    *,
    on_report: Callable[[RunSummary], None] | None = None,
    watch: Watch | None = None,
    **given: Any,
) -> RunSummary:
    """The options are those of `simsoccer robot run`. It ends after `seconds`, a fault or Ctrl-C.

    `watch` gives the function that takes each frame, which must not wait. If that gives False, the run ends.
    """
    options = checked(given_values(given), RunOptions, source="options")
    address, notices, player = parse_url(url), Notices(), Player(options.side, options.number)
    league_name = options.league or LEAGUES[address.kind]
    size = options.players or max(load_league(league_name).rules.players, player.number)
    league = load_league(league_name, players=size)
    usual = usual_model(address, load_robot(league.robot, beside=find_league(league_name).parent))
    model = usual if options.robot is None else load_robot(options.robot)
    loaded = _with_table(load_team(team, timeout=options.timeout), options)
    if options.record is not None:  # before the robot is woken
        check_recordable(Path(options.record))
    with ExitStack() as stack:
        stack.enter_context(ended_in_order())
        field = FieldNetwork(options, player, size, league, notices, stack)
        robot = stack.enter_context(connect(address, model, notices))
        league = as_agents_see(league)
        if league.ball.colour != "orange":
            notices.say(
                "vision",
                f"The built-in vision finds only an orange ball and coloured goals, which {league.name} "
                "lacks. To play, the team needs a vision of its own.",
            )
        robot.surroundings, robot.seconds = field, options.seconds or inf
        seed = derive_seed(options.seed, "agent", player.name)
        assignment = Assignment(player, loaded, robot.model, size, seed, camera=True)
        header, observers = _header(options, assignment, league, league_name), list[Callable[[Frame], None]]()
        cycles = [] if options.record is None or options.record_detail == "world" else [0]
        if options.record is not None:
            observers.append(stack.enter_context(Recorder(str(options.record), header, cycles)).write)
        if watch is not None:
            observers.append(partial(_show, stack.enter_context(watch(header)), robot))
        seats = stack.enter_context(
            closing(open_seats("processes", [assignment], league, timeout=options.timeout))
        )
        stack.callback(robot.stop)  # before anything else is tidied up
        robot.listening = INSPECTED if cycles or watch is not None else UNWATCHED
        return _drive(robot, seats, field, Log(observers, header) if observers else None, on_report)


def _show(view: Callable[[Frame], bool], robot: Hardware, frame: Frame) -> None:
    if not view(frame):
        robot.seconds = 0.0


def _with_table(team: Team, options: RunOptions) -> Team:
    if options.table is None:
        return team
    check = file_checks(loaded_params(team, options.timeout)).get(_TABLE)
    if check is None:
        raise InputError(f"--table: {team.name} has no parameter '{_TABLE}'. Remove the option.")
    check(path := Path(portable(options.table, Path())))
    return replace(team, parameters=team.parameters | {_TABLE: str(path.resolve())})


def _header(options: RunOptions, seat: Assignment, league: League, league_name: str) -> MatchHeader:
    robots = None if options.robot is None else (absolute(options.robot),) * 2
    programs = (seat.team.source or seat.team.name,)
    origin = Origin(programs, seat.players, absolute(league_name), robots, options.record_detail, real=True)
    home, away = (seat.team.name, "nobody")[:: 1 if seat.player.side == "home" else -1]
    models = seat.robot, seat.robot
    return MatchHeader(
        (home, away), league, models, (seat.player,), options.seed, "camera", __version__, origin
    )


def _drive(
    robot: Hardware,
    seats: Seats,
    field: FieldNetwork,
    log: Log | None,
    on_report: Callable[[RunSummary], None] | None,
) -> RunSummary:
    driver, steps, due = robot.driver, deque([0.0], maxlen=300), _REPORT_EVERY
    before, faults, interrupted = driver.received, [fault for _, fault in seats.take_faults()], True

    def summary() -> RunSummary:
        return RunSummary(
            robot.model.name, round(robot.elapsed, 2), robot.sensed,
            max(driver.received - before - robot.sensed, 0),
            round(robot.sensed / max(robot.elapsed, 1e-3), 1), round(1000 * driver.delay, 1),
            round(1000 * statistics.median(steps), 1), driver.losses, faults,
        )  # fmt: skip

    with suppress(KeyboardInterrupt):
        while not faults and (sensors := robot.sense()) is not None:
            began = time.monotonic()
            (command,) = seats.step([sensors], [robot.listening])
            robot.act(command)
            steps.append(time.monotonic() - began)
            faults += [fault for _, fault in seats.take_faults()]
            field.tell(sensors, command, paused=robot.paused)
            if log is not None:
                log.add(sensors, command)
            if on_report is not None and robot.elapsed >= due:
                due = robot.elapsed + _REPORT_EVERY
                on_report(summary())
        interrupted = False
    robot.stop()
    return replace(summary(), interrupted=interrupted)
