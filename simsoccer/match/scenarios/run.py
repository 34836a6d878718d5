"""One run of a scenario: a match with the scenario's script and its judge."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import radians
from pathlib import Path

from msgspec import Struct

from simsoccer.core.game import Frame
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import SIDES, Side, robot_index
from simsoccer.core.randomness import stream
from simsoccer.core.stateful import Stateful
from simsoccer.match.fixture import Fixture
from simsoccer.match.match import Match
from simsoccer.match.observers import Judge, Observer, Record, Script
from simsoccer.match.scenarios.format import InterventionTable
from simsoccer.match.scenarios.scenario import Scenario, draw, draw_point
from simsoccer.match.seat import Seat
from simsoccer.match.seats import Seats
from simsoccer.simulation import interventions


class Failure(Struct, frozen=True):
    expectation: str
    time: float  # s
    seed: int
    why: str

    def __str__(self) -> str:
        return f"seed {self.seed}, at {self.time:.2f} s: {self.expectation} {self.why}"


def start_scenario(
    scenario: Scenario,
    seed: int,
    *,
    fixture: Fixture | None = None,
    seat: Mapping[str, str | Seat] | None = None,
    record: Record | str | Path | None = None,
    observers: Sequence[Observer] = (),
    kept: Seats | None = None,
) -> tuple[Match, "ScenarioJudge"]:
    """As `Match.of`. A `fixture` is the scenario's own for this seed, with the caller's changes."""
    judge, script = ScenarioJudge(scenario, seed), ScenarioScript(scenario, seed)
    fixture = fixture or scenario.fixture(seed)
    match = Match.of(
        fixture, seat=seat, record=record, observers=[judge, *observers], scripts=[script], kept=kept
    )
    return match, judge


class ScenarioJudge(Judge):
    """It ends the match when its time is up, an expectation fails, or all that are awaited are met."""

    STATE = ("over", "decided", "failure", "_open", "_since", "_counted")

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.failure: Failure | None = None
        self.decided = False  # It has ended by an expectation, and not because its time was up.
        self._expectations, self._seconds, self._seed = scenario.expectations, scenario.file.seconds, seed
        self._open = tuple(range(len(self._expectations)))
        awaited = [i for i, each in enumerate(self._expectations) if each.awaited]
        self._awaited = set(awaited)
        self._next = {a: b for a, b in pairwise(awaited) if self._expectations[b].mood == "then"}
        # When each began to be judged. A `then` is missing until its turn comes.
        self._since = {i: 0.0 for i, each in enumerate(self._expectations) if each.mood != "then"}
        self._counted = [0] * len(self._expectations)
        self._expects_fault = any(
            each.kind == "fault" and each.mood != "never" for each in self._expectations
        )

    def __call__(self, frame: Frame) -> None:
        for event in frame.events:
            if event.kind == "fault" and not self._expects_fault:
                self._fail(frame, "never fault", f"failed: {event.by}'s program {event.detail}")
        left: dict[int, Frame] = {}  # of this frame, for each `then` whose turn comes in it
        for number in self._open:
            if number not in self._since:
                continue
            expectation, seen = self._expectations[number], left.get(number, frame)
            if seen.measurements:
                self._counted[number] += expectation.counted_in(seen, self._since[number])
            verdict = expectation.decide(seen, self._since[number], self._counted[number])
            if verdict:
                self._open = tuple(each for each in self._open if each != number)
                if (following := self._next.get(number)) is not None:
                    self._since[following], left[following] = frame.time, expectation.rest_of(seen)
            elif verdict is not None:
                why = f"was not met in time{self._progress(number)}" if expectation.awaited else "failed"
                self._fail(frame, str(expectation), why)
        unmet = self._awaited.intersection(self._open)
        self.decided = self.over or (bool(self._awaited) and not unmet)
        time_is_up = frame.board.state == "finished" or frame.time >= self._seconds - 1e-9
        if time_is_up and unmet:
            first = min(unmet)
            self._fail(
                frame, str(self._expectations[first]), f"was not met by the end{self._progress(first)}"
            )
        self.over = time_is_up or self.decided

    def _progress(self, number: int) -> str:
        expectation = self._expectations[number]
        turn = f"; its turn came at {self._since[number]:.2f} s" * (expectation.mood == "then")
        return turn + f"; the count was {self._counted[number]}" * (expectation.kind == "counted")

    def _fail(self, frame: Frame, expectation: str, why: str) -> None:
        self.failure = self.failure or Failure(expectation, round(frame.time, 3), self._seed, why)
        self.over = True


class ScenarioScript(Script, Stateful):
    STATE = ("_due", "_generator")

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._players, self._generator = scenario.players, stream(seed, "interventions")
        tables = sorted(scenario.file.interventions, key=lambda table: table.time)
        self._due = deque((table, side) for table in tables for side in _sides(table))

    def next_due(self, frame: Frame) -> interventions.Intervention | None:
        if not self._due or self._due[0][0].time > frame.time + 1e-9:
            return None
        (table, side), players, generator = self._due.popleft(), self._players, self._generator
        place = table.position and draw_point(table.position, generator)
        if side is not None:
            return interventions.SwitchRadio(side, table.radio == "on")
        if table.penalize is not None:
            return interventions.Penalize(robot_index(table.penalize, players, "penalize"))
        if table.knock_over is not None:
            return interventions.KnockOver(robot_index(table.knock_over, players, "knock_over"))
        if str(table.move).casefold() == "ball":
            velocity = draw_point(table.velocity, generator) if table.velocity else Vec2(0.0, 0.0)
            return interventions.MoveBall(place or frame.world.ball.position, velocity)
        index = robot_index(str(table.move), players, "move")
        robot = frame.world.robots[index]
        place = place or robot.position
        heading = robot.theta if table.heading_deg is None else radians(draw(table.heading_deg, generator))
        return interventions.MoveRobot(index, Pose(place.x, place.y, heading))


def _sides(table: InterventionTable) -> Sequence[Side | None]:
    """Those whose radio it switches, or just None."""
    return (None,) if table.radio is None else SIDES if table.side is None else (table.side,)
