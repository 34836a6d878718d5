"""What the futures of a fork gave."""

from math import sqrt
from statistics import NormalDist
from typing import Any

import msgspec
from msgspec import Struct

from simsoccer.core.players import SIDES, Side
from simsoccer.match.result import Result

_Z = NormalDist().inv_cdf(0.975)


class Share(Struct, frozen=True):
    value: float
    interval: tuple[float, float]  # of 95%


class Scoring(Struct, frozen=True):
    """The share of the futures in which one side scores."""

    runs: Share
    baseline: Share | None = None
    difference: Share | None = None  # of the two, on the same futures


class Fork(Struct, frozen=True):
    at: float  # s since the match began
    seconds: float
    score: tuple[int, int]  # at that moment
    inexact: str  # why the moment is only like the stored one; empty if it is exact
    runs: list[Result]
    baseline: list[Result] | None = None  # the same futures with the old code, if there is new code

    def scores(self, run: Result, side: Side) -> bool:
        return any(
            event.kind == "goal" and event.side == side and event.time > self.at + 1e-6
            for event in run.events
        )

    def scoring(self, side: Side) -> Scoring:
        new = [self.scores(run, side) for run in self.runs]
        if self.baseline is None:
            return Scoring(share(new))
        old = [self.scores(run, side) for run in self.baseline]
        return Scoring(share(new), share(old), paired_difference(new, old))

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        baseline = {} if self.baseline is None else {"baseline": [run.as_dict() for run in self.baseline]}
        scoring = {side: msgspec.to_builtins(self.scoring(side)) for side in SIDES}
        moment = {"at": self.at, "seconds": self.seconds, "exact": not self.inexact}
        return {**moment, "scoring": scoring, "runs": [run.as_dict() for run in self.runs], **baseline}


def share(outcomes: list[bool]) -> Share:
    """With Wilson's interval."""
    count, value = len(outcomes), sum(outcomes) / len(outcomes)
    middle = (count * value + _Z**2 / 2) / (count + _Z**2)
    half = _Z * sqrt(count * value * (1 - value) + _Z**2 / 4) / (count + _Z**2)
    return Share(value, (max(middle - half, 0.0), min(middle + half, 1.0)))


def paired_difference(new: list[bool], old: list[bool]) -> Share:
    """With Bonett and Price's interval, which keeps its confidence when few pairs differ."""
    pairs = list(zip(new, old, strict=True))
    gained, lost = pairs.count((True, False)), pairs.count((False, True))
    up, down = ((each + 1) / (len(pairs) + 2) for each in (gained, lost))
    half = _Z * sqrt((up + down - (up - down) ** 2) / (len(pairs) + 2))
    return Share((gained - lost) / len(pairs), (max(up - down - half, -1.0), min(up - down + half, 1.0)))
