"""A branch: one choice of code at a moment, from which any number of futures can be played."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame
from simsoccer.core.randomness import stream
from simsoccer.match.forks.past import Noted, Past
from simsoccer.match.forks.replay import Swaps, opened, replayed, swapped
from simsoccer.match.match import Match, MatchSnapshot
from simsoccer.match.result import Result
from simsoccer.match.scenarios.capture import start_at
from simsoccer.simulation.interventions import KnockOver, Penalize

Future = int | None  # the seed of its noise; None for the match's own


@dataclass(frozen=True)
class Branch:
    past: Past
    swaps: Swaps
    seconds: float
    snapshot: MatchSnapshot | None = None  # Without one, each future plays the past again.
    stands_for: Past | None = None  # the real past, if `past` is only a start that is like its end

    def matches(self, futures: Sequence[Future], on_tick: Callable[[], None]) -> Iterator[Match]:
        """The match at the moment, for each future in turn. Play it on before you ask for the next."""
        if self.snapshot is None:
            for future in futures:
                with self._replayed(on_tick) as match:
                    yield self._reseeded(match, future)
        else:
            with opened(self.past, swapped(self.past.fixture, self.swaps), self._until) as match:
                for future in futures:
                    match.restore(self.snapshot)
                    yield self._reseeded(match, future)

    def result(self, match: Match, future: Future) -> Result:
        """Its times, score and events count from the start of the stored match."""
        result, sides = match.result(), [player.side for player in match.header.players]
        home, away = (
            " + ".join(
                dict.fromkeys(team.name for team, own in zip(match.teams, sides, strict=True) if own == side)
            )
            if any(sides[index] == side for index in self.swaps)
            else name
            for side, name in zip(("home", "away"), result.teams, strict=True)
        )
        seed = result.seed if future is None else future
        result = replace(result, teams=(home, away), finished=match.simulation.finished, seed=seed)
        if (real := self.stands_for) is None:
            return result
        earlier = [event for event in real.events if event.time <= real.time]
        later = [replace(event, time=event.time + real.time) for event in result.events if event.time > 0]
        faults = [replace(fault, time=fault.time + real.time) for fault in result.faults]
        seconds = round(result.sim_seconds + real.time, 3)
        return replace(result, events=earlier + later, faults=faults, sim_seconds=seconds, interventions=0)

    @property
    def _until(self) -> float:
        return self.past.time + self.seconds

    @contextmanager
    def _replayed(self, on_tick: Callable[[], None]) -> Iterator[Match]:
        with replayed(self.past, self.swaps, self._until, on_tick) as (match, understudies):
            if understudies is not None:
                understudies.take_over(match)
            yield match

    def _reseeded(self, match: Match, future: Future) -> Match:
        if future is not None:
            match.simulation.reseed(stream(future, "future"))
        return match


def exact_branches(
    past: Past, swaps: Swaps, seconds: float, on_tick: Callable[[], None]
) -> tuple[Branch, Branch, Frame]:
    """With the old code and with the new, and the frame at the moment. It may raise `DivergedError`."""
    with replayed(past, swaps, past.time + seconds, on_tick) as (match, understudies):
        old = new = _snapshot(match)
        if understudies is not None:
            understudies.take_over(match)
            new = _snapshot(match)
        return Branch(past, {}, seconds, old), Branch(past, swaps, seconds, new), match.frame


def approximate_branches(
    past: Past, frame: Frame, swaps: Swaps, seconds: float
) -> tuple[Branch, Branch, Frame]:
    """Likewise, from the places and beliefs of a stored frame."""
    if frame.board.shootout is not None:
        raise InputError("a shoot-out can only be forked exactly. Choose a moment before it.")
    robots, penalties = frame.world.robots, frame.board.penalties
    interventions = [Noted(0, False, Penalize(index)) for index, penalty in enumerate(penalties) if penalty]
    interventions += [
        Noted(0, False, KnockOver(index, announced=False))
        for index, robot in enumerate(robots)
        if robot.fallen and not penalties[index]
    ]
    fixture = replace(past.fixture, start=start_at(past.header, frame))
    alike = Past(fixture, past.header, 0, (), tuple(interventions))
    return Branch(alike, {}, seconds, None, past), Branch(alike, swaps, seconds, None, past), frame


def _snapshot(match: Match) -> MatchSnapshot | None:
    """None if an agent cannot be copied, as an outside program cannot."""
    with suppress(InputError):
        return match.snapshot()
    return None
