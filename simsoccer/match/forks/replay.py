"""Play a stored match again up to a moment, while new code watches through the same senses."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager

from msgspec.structs import replace

from simsoccer.core.command import REST
from simsoccer.core.game import Frame
from simsoccer.core.insight import UNWATCHED
from simsoccer.match.fixture import Fixture
from simsoccer.match.forks.past import Past, Reenactment
from simsoccer.match.match import Match
from simsoccer.match.observers import Judge
from simsoccer.match.seats import Seats
from simsoccer.onboard.program import Team
from simsoccer.sensors.radio import TeamRadio

Swaps = Mapping[int, Team]  # the new code, by robot


class DivergedError(Exception):
    """The match went otherwise than it was stored. The message says from when on."""

    def __init__(self, match: Match) -> None:
        super().__init__(f"by {match.frame.time:.0f} s")
        self.faulted = bool(match.faults)


class TimeLimit(Judge):
    STATE = ("over",)

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __call__(self, frame: Frame) -> None:
        self.over = frame.time >= self._seconds - 1e-6


def swapped(fixture: Fixture, swaps: Swaps) -> Fixture:
    return replace(fixture, teams=tuple(swaps.get(index, team) for index, team in enumerate(fixture.teams)))


def opened(past: Past, fixture: Fixture, until: float) -> Match:
    """At its start. It ends after `until` seconds."""
    script = Reenactment(past.interventions, past.header.league.tick)
    match = Match.of(fixture, observers=[TimeLimit(until)], scripts=[script])
    script.sense = match.simulation.sense
    return match


class Understudies:
    """New agents that sense all that the old ones do, and whose commands move nothing.

    They talk on a radio of their own, so that they hear what the new code would have said.
    """

    def __init__(self, past: Past, swaps: Swaps, stack: ExitStack) -> None:
        fixture, league = swapped(past.fixture, swaps), past.header.league
        options, assignments = fixture.options, fixture.assignments()
        self._robots, self._teams = list(swaps), list(swaps.values())
        self._stack, self._seats = stack, stack.enter_context(closing(Seats(options.agents, options.timeout)))
        self._seats.begin([assignments[index] for index in swaps], league)
        self._radio = TeamRadio(
            league, past.header.players, options.seed, 0.0 if options.sensors == "truth" else options.noise
        )

    def step_with(self, match: Match) -> Frame:
        sensed, real = match.sense(), match.simulation.team_radio
        self._radio.cut = set(real.cut)
        inboxes = self._radio.receive()
        own = [replace(sensed[index], messages=inboxes[index]) for index in self._robots]
        answers = self._seats.step(own, [UNWATCHED] * len(own))
        frame, commands = match.step(), [REST] * len(sensed)
        for index, message in real.just_sent():
            commands[index] = replace(REST, message=message)
        for index, answer in zip(self._robots, answers, strict=True):
            commands[index] = answer
        self._radio.send(commands)
        return frame

    def take_over(self, match: Match) -> None:
        old = [match.teams[index] for index in self._robots]
        match.exchange(self._robots, self._seats, self._teams)
        self._stack.callback(match.exchange, self._robots, self._seats, old)
        match.simulation.team_radio.restore(self._radio.snapshot())


@contextmanager
def replayed(
    past: Past, swaps: Swaps, until: float, on_tick: Callable[[], None]
) -> Iterator[tuple[Match, Understudies | None]]:
    """The match at the moment, with its old agents. Its last frame holds their cycles."""
    with ExitStack() as stack:
        match = stack.enter_context(opened(past, past.fixture, until))
        understudies = Understudies(past, swaps, stack) if swaps else None
        expected = iter(past.events)
        for tick in range(1, past.tick + 1):
            if tick == past.tick:
                match.inspected = set(range(len(match.teams)))
            frame = match.step() if understudies is None else understudies.step_with(match)
            for event in frame.events:
                if event != next(expected, None):
                    raise DivergedError(match)
            on_tick()
        match.inspected = set()
        missed = next(expected, None)
        if not past.ends_as(match.frame) or (missed is not None and missed.time < match.frame.time - 0.1):
            raise DivergedError(match)
        yield match, understudies
