"""Who plays whom, in which order and on which seed."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, product

from msgspec import Struct

Pairing = tuple[str, str]


class Fixture(Struct, frozen=True):
    number: int  # from 1
    round: int
    home: str
    away: str
    seed: int
    decider: bool = False  # It is only a shoot-out.


def pairings(teams: Sequence[str], against: Sequence[str] = ()) -> list[Pairing]:
    """Each against each, or each of `teams` against each of `against`. No two meet twice."""
    unique: dict[frozenset[str], Pairing] = {}
    for first, second in product(teams, against) if against else combinations(teams, 2):
        unique.setdefault(frozenset((first, second)), (first, second))
    return list(unique.values())


def fixtures(
    meetings: Sequence[Pairing], games: int | None, seed: int, *, first: int = 1, round_number: int = 1
) -> Iterator[Fixture]:
    """Every pairing's first game, then every pairing's second, and so on; without end if `games` is None.

    So more games only add to the end. Two games share a seed, with the sides swapped, except when a team
    meets itself: that would be the same match twice.
    """
    numbers = count(first)
    legs: Iterable[int] = count() if games is None else range(games)
    for leg in legs:
        for one, other in meetings:
            home, away = (other, one) if leg % 2 else (one, other)
            yield Fixture(next(numbers), round_number, home, away, seed + (leg if one == other else leg // 2))


def bracket(teams: Sequence[str]) -> list[str | None]:
    """A knock-out's first round, in which neighbours meet and None is a bye.

    Teams are seeded in the order given: the first get the byes, and the first two can meet only in the final.
    """
    places = [0]
    while len(places) < len(teams):
        places = [each for place in places for each in (place, 2 * len(places) - 1 - place)]
    return [teams[place] if place < len(teams) else None for place in places]
