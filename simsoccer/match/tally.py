"""The sum of what a side's robots have counted and measured, in memory that does not grow."""

from simsoccer.core.measurement import MOST_NAMES, TOO_MANY_NAMES, Measurement
from simsoccer.core.stateful import Stateful
from simsoccer.match.result import Measure


class Tally(Stateful):
    STATE = ("counts", "refused", "_moments")

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self.refused: dict[str, int] = {}  # by reason
        # By name: how many, their mean, the sum of squared distances from it, the least and the greatest.
        self._moments: dict[str, tuple[int, float, float, float, float]] = {}

    def add(self, new: Measurement) -> None:
        name, value = new.name, new.value
        if new.kind == "refused":
            self.refused[name] = self.refused.get(name, 0) + int(value)
            return
        known = name in (self.counts if new.kind == "count" else self._moments)
        if not known and len(self.counts) + len(self._moments) >= MOST_NAMES:
            self.add(Measurement("refused", TOO_MANY_NAMES, 1.0))
        elif new.kind == "count":
            self.counts[name] = self.counts.get(name, 0) + int(value)
        else:  # Welford's method
            count, before, squares, least, greatest = self._moments.get(name, (0, value, 0.0, value, value))
            mean = before + (value - before) / (count + 1)
            squares += (value - before) * (value - mean)
            self._moments[name] = count + 1, mean, squares, min(least, value), max(greatest, value)

    def measures(self) -> dict[str, Measure]:
        return {
            name: Measure(count, mean, (squares / max(count - 1, 1)) ** 0.5, least, greatest)
            for name, (count, mean, squares, least, greatest) in sorted(self._moments.items())
        }
