"""How a report shows each team: one colour and one label throughout."""

from collections import Counter
from collections.abc import Iterable

from simsoccer.lab.report.markup import Html, tag

_COLOURS = (
    *("#2c70f0", "#e2543e", "#17945c", "#9a55d6", "#d99a06"),
    *("#0fa3b8", "#d9488f", "#7d8f1c", "#8d5a3b", "#3d4a8f"),
)
_START, _END = 10, 23  # The letters that are kept of a long name. Paths differ most at their ends.


class Names:
    def __init__(self, teams: Iterable[str]) -> None:
        self.colours = {team: _COLOURS[index % len(_COLOURS)] for index, team in enumerate(teams)}
        uses = Counter(map(_shortened, self.colours))
        self._labels = {t: _shortened(t) if uses[_shortened(t)] == 1 else t for t in self.colours}

    def label(self, team: str) -> str:
        return self._labels[team]

    def __call__(self, team: str, *, whole: bool = False) -> Html:
        """`bdi` keeps a right-to-left name from reordering the words and numbers around it."""
        label = tag("bdi", team if whole else self._labels[team])
        return tag("span", label, class_="team", style=f"--team:{self.colours[team]}", title=team)


def _shortened(team: str) -> str:
    return team if len(team) <= _START + _END + 1 else f"{team[:_START]}…{team[-_END:]}"
