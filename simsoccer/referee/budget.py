"""The radio's budget, as the GameController keeps it."""

from simsoccer.core.league import Radio
from simsoccer.core.players import SIDES, Side


class MessageBudget:
    def __init__(self, radio: Radio) -> None:
        self._longest = radio.max_bytes
        self.left = dict.fromkeys(SIDES, radio.budget or 0)
        self.breached: set[Side] = set()

    def count(self, side: Side, size: int) -> str | None:
        """Take in one message. Gives the kind of breach, if this is the side's first."""
        breach = "too_long" if size > self._longest else None if self.left[side] else "too_many"
        self.left[side] = max(self.left[side] - 1, 0)
        if breach is None or side in self.breached:
            return None
        self.breached.add(side)
        return breach


def annulled(score: tuple[int, int], side: Side) -> tuple[int, int]:
    """The score once `side` has broken the radio's budget."""
    return (0, score[1]) if side == "home" else (score[0], 0)
