"""A vote on whether a robot believes the mirror image of its pose, by where its team-mates see the ball."""

from simsoccer.core.geometry import Vec2

_MOST = 3.0  # votes of one team-mate, which may itself be the one that is wrong
_KEEPER = 1.5  # It stays by its goal, so it is seldom wrong.
_REMEMBERED = 30.0  # s


class SideVote:
    """A robot that has kept track since the rules placed it needs twice the votes of one that was lost."""

    def __init__(self, needed: float) -> None:
        self._needed = needed
        self._votes: dict[int, tuple[float, float]] = {}  # by sender: how many for a flip, and since when
        self.sure = False

    def reset(self, *, sure: bool) -> None:
        self._votes.clear()
        self.sure = sure

    def says_flip(
        self, own: Vec2, told: Vec2, tolerance: float, sender: int, keeper: int, now: float
    ) -> bool:
        """Count one report. Both balls are on the field. Near the centre spot they say nothing."""
        straight, mirrored = own.distance_to(told), own.distance_to(-told)
        if min(straight, mirrored) > tolerance or max(straight, mirrored) < 2 * tolerance:
            return False
        self._votes = {who: each for who, each in self._votes.items() if now - each[1] < _REMEMBERED}
        way = 1.0 if mirrored < straight else -1.0
        so_far = max(way * self._votes.get(sender, (0.0, now))[0], 0.0)  # A change of mind begins anew.
        self._votes[sender] = way * min(so_far + 1, _MOST), now
        total = sum(votes * (_KEEPER if who == keeper else 1.0) for who, (votes, _) in self._votes.items())
        self.sure = self.sure or total <= -self._needed
        return total >= (self._needed if self.sure else self._needed / 2)
