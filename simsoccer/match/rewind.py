"""Step a live match back, by snapshots taken as it goes."""

from collections import deque
from collections.abc import Callable
from time import monotonic

from simsoccer.core.errors import InputError
from simsoccer.match.match import Match, MatchSnapshot
from simsoccer.onboard.teams import Team

_INTERVAL = 1.0  # s of the match between snapshots, at least
_TIME_SHARE = 0.1  # of the wall time that they may take, at most
_KEPT = 120


class Rewinder:
    """Call `note` before each tick."""

    def __init__(self, match: Match, clock: Callable[[], float] = monotonic) -> None:
        self._match, self._clock = match, clock
        self._saved: deque[tuple[MatchSnapshot, list[Team]]] = deque(maxlen=_KEPT)
        self._rested_at = 0.0  # on the clock
        self._refusal = None if match.record is None else "A match that is being recorded cannot step back."

    def note(self) -> None:
        match = self._match
        if self._refusal or (self._saved and match.frame.time < self._saved[-1][0].time + _INTERVAL - 1e-9):
            return
        if (began := self._clock()) >= self._rested_at:
            try:
                self._saved.append((match.snapshot(), list(match.teams)))
            except InputError as error:
                self._refusal = f"This match cannot step back: {error}"
            self._rested_at = began + (self._clock() - began) / _TIME_SHARE

    def step_back(self, seconds: float) -> None:
        """By at least so much, or as far as possible. Parameters and code stay as they are now."""
        match, saved = self._match, self._saved
        if self._refusal or not saved:
            raise InputError(self._refusal or "The match has not begun.")
        while len(saved) > 1 and saved[-1][0].time > match.frame.time - seconds + 1e-9:
            saved.pop()
        (snapshot, then), now = saved[-1], list(match.teams)
        match.restore(snapshot)
        for index, team in enumerate(now):
            if team is not then[index] and (fault := match.reprogram([index], team, None)) is not None:
                raise InputError(f"{fault.robot} has its old parameters again: {fault.message}")
