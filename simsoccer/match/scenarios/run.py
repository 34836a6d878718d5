"""One run of a scenario: the match, its interventions and its verdict."""

from collections import deque
from math import radians
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.game import Frame
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.randomness import stream
from simsoccer.core.senses import Sensors
from simsoccer.core.world import SIDES, robot_index
from simsoccer.match.match import Match, Record, Rig
from simsoccer.match.scenarios.format import InterventionTable
from simsoccer.match.scenarios.scenario import Scenario, draw, draw_point


class Failure(Struct, frozen=True):
    expectation: str
    time: float  # s
    seed: int
    why: str

    def __str__(self) -> str:
        return f"seed {self.seed}, at {self.time:.2f} s: {self.expectation} {self.why}"


class ScenarioRun(Match):
    """A match that ends when its time is up, an expectation fails, or every `eventually` is met."""

    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        *,
        record: Record | str | Path | None = None,
        rig: Rig | None = None,
    ) -> None:
        self.failure: Failure | None = None
        self.decided = False  # It has ended by an expectation, and not because its time was up.
        self._scenario = scenario
        self._over = False
        self._open = list(scenario.expectations)
        self._unmet = [each for each in self._open if each.mood == "eventually"]
        self._awaits = bool(self._unmet)
        self._expects_fault = any(each.kind == "fault" and each.mood != "never" for each in self._open)
        self._due = deque(sorted(scenario.file.interventions, key=lambda table: table.time))
        self._random = stream(seed, "interventions")
        home, away = (scenario.side_name(side) for side in SIDES)
        options = replace(scenario.options, seed=seed)
        super().__init__(home, away, options, record=record, start=scenario.start(seed), rig=rig)

    @property
    def finished(self) -> bool:
        return self._over

    def sense(self) -> list[Sensors]:
        while self._due and self._due[0].time <= self.frame.time + 1e-9:
            self._intervene(self._due.popleft())
        return super().sense()

    def step(self) -> Frame:
        frame = super().step()
        self._judge(frame)
        return frame

    def _judge(self, frame: Frame) -> None:
        for event in frame.events:
            if event.kind == "fault" and not self._expects_fault:
                self._fail("never fault", f"failed: {event.by}'s program {event.detail}")
        for expectation in tuple(self._open):
            verdict = expectation.decide(frame)
            if verdict:
                self._open.remove(expectation)
                self._unmet = [each for each in self._unmet if each is not expectation]
            elif verdict is not None:
                self._fail(
                    str(expectation), "was not met in time" if expectation.mood == "eventually" else "failed"
                )
        unmet = self._unmet
        self.decided = self._over or (self._awaits and not unmet)
        time_is_up = super().finished or frame.time >= self._scenario.file.seconds - 1e-9
        if time_is_up and unmet:
            self._fail(str(unmet[0]), "was not met by the end")
        self._over = time_is_up or self.decided

    def _fail(self, expectation: str, why: str) -> None:
        self.failure = self.failure or Failure(expectation, round(self.frame.time, 3), self.header.seed, why)
        self._over = True

    def _intervene(self, table: InterventionTable) -> None:
        players, world, random = self.header.players, self.frame.world, self._random
        place = table.position and draw_point(table.position, random)
        if table.radio is not None:
            for side in SIDES if table.side is None else (table.side,):
                self.switch_radio(side, on=table.radio == "on")
        elif table.penalize is not None:
            self.penalize(robot_index(table.penalize, players, "penalize"))
        elif table.knock_over is not None:
            self.knock_over(robot_index(table.knock_over, players, "knock_over"))
        elif str(table.move).casefold() == "ball":
            velocity = draw_point(table.velocity, random) if table.velocity else Vec2(0.0, 0.0)
            self.move_ball(place or world.ball.position, velocity)
        else:
            index = robot_index(str(table.move), players, "move")
            robot = world.robots[index]
            place = place or robot.position
            heading = robot.theta if table.heading_deg is None else radians(draw(table.heading_deg, random))
            self.move_robot(index, Pose(place.x, place.y, heading))
