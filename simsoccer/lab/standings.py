"""The league table."""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from simsoccer.core.players import Side
from simsoccer.lab.games import Game
from simsoccer.match.result import Result

WIN, DRAW = 3, 1  # points


class Row(Struct, frozen=True):
    team: str
    played: int = 0
    won: int = 0
    drawn: int = 0
    lost: int = 0
    goals_for: int = 0
    goals_against: int = 0
    points: int = 0


def points(result: Result, side: Side) -> int:
    """A shoot-out's winner has won."""
    return DRAW if result.winner is None else WIN * (result.winner == side)


class Standings:
    """Running totals. A team that meets itself has the game counted once, from the home side."""

    def __init__(self, teams: Iterable[str]) -> None:
        self._totals: dict[str, Counter[str]] = {team: Counter() for team in teams}

    def add(self, game: Game) -> None:
        """A game that crashed or hung counts for nobody."""
        if game.result is None:
            return
        home, away = game.result.score
        self._count(game.home, home, away, points(game.result, "home"))
        if game.away != game.home:
            self._count(game.away, away, home, points(game.result, "away"))

    def _count(self, team: str, scored: int, conceded: int, gained: int) -> None:
        totals = self._totals.setdefault(team, Counter())
        totals.update(played=1, goals_for=scored, goals_against=conceded, points=gained)
        totals[{WIN: "won", DRAW: "drawn", 0: "lost"}[gained]] += 1

    def rows(self) -> list[Row]:
        """Best first: by points, goal difference, goals scored, and then in the order of entry."""
        rows = (Row(team, **totals) for team, totals in self._totals.items())
        return sorted(rows, key=lambda row: (-row.points, row.goals_against - row.goals_for, -row.goals_for))
