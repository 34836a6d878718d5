"""A team's figures in one match, under the names that `compare` tests, and its conceded goals over many."""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from simsoccer.core.players import SIDES, Side
from simsoccer.lab.analysis.causes import CAUSES
from simsoccer.lab.analysis.own import COUNT, MEASURE
from simsoccer.lab.analysis.records import Analysis
from simsoccer.lab.games import Game

COUNTS = {  # a game
    "shots": "Shots",
    "passes": "Passes",
    "passes_completed": "Passes completed",
    "losses": "Possession lost",
    "losses_in_own_half": "Possession lost in own half",
}
SHARES = {  # per cent of the time
    "defending": "Opponent had the ball",
    "lost": "Robot lost",
    "mirrored": "Robot mirrored",
    "no_ball": "Robot had no ball",
    "wrong_ball": "Robot had a wrong ball",
    "fallen": "Robot on the ground",
}
CAUSE, ROLE = "cause.", "role."  # what the other figures' names begin with


def figures_of(analysis: Analysis, side: Side) -> dict[str, float]:
    """A share of no time is left out, as are causes and roles that did not occur."""
    team = analysis.teams[side]
    figures: dict[str, float] = {
        "shots": len(team.shots),
        "passes": len(team.passes),
        "passes_completed": sum(each.completed for each in team.passes),
        "losses": len(team.losses),
        "losses_in_own_half": sum(x < 0 for x, _ in team.losses),
    }
    figures |= {name: 100 * part / whole for name, (part, whole) in times_of(analysis, side).items() if whole}
    if team.seconds:
        figures |= {ROLE + role: 100 * seconds / team.seconds for role, seconds in team.roles.items()}
    conceded = (goal for goal in analysis.goals if goal.side != side)
    return figures | Counter(CAUSE + cause for goal in conceded for cause in goal.causes)


def times_of(analysis: Analysis, side: Side) -> dict[str, tuple[float, float]]:
    """For each of `SHARES`, its seconds and those that it is a share of."""
    team = analysis.teams[side]
    wholes = {"defending": analysis.seconds, "fallen": team.seconds}
    return {name: (getattr(team, name), wholes.get(name, team.believing)) for name in SHARES}


def label(name: str) -> str:
    if name.startswith((COUNT, MEASURE)):
        kind, _, own = name.partition(".")
        return f"{kind.capitalize()}: {own}"
    if name.startswith(CAUSE):
        return f"Conceded: {cause_label(name.removeprefix(CAUSE)).lower()}"
    return f"Role: {name.removeprefix(ROLE)}" if name.startswith(ROLE) else (COUNTS | SHARES)[name]


def is_share(name: str) -> bool:
    return name in SHARES or name.startswith(ROLE)


def cause_label(cause: str) -> str:
    return CAUSES[cause].label if cause in CAUSES else cause


class Conceded(Struct, frozen=True):
    """The goals against one team, in the matches that were analysed. A goal may have several causes."""

    team: str
    goals: int
    causes: dict[str, int]  # the commonest first


class CauseCount:
    def __init__(self, teams: Iterable[str]) -> None:
        self._goals = Counter(dict.fromkeys(teams, 0))
        self._causes: Counter[tuple[str, str]] = Counter()

    def add(self, game: Game) -> None:
        teams = dict(zip(SIDES, (game.home, game.away), strict=True))
        for goal in game.analysis.goals if game.analysis else ():
            self._goals[teams[goal.conceded_by]] += 1
            self._causes.update((teams[goal.conceded_by], cause) for cause in goal.causes)

    def rows(self) -> list[Conceded]:
        rows = []
        for team, goals in self._goals.items():
            counts = [(cause, n) for cause in CAUSES if (n := self._causes[team, cause])]
            rows.append(Conceded(team, goals, dict(sorted(counts, key=lambda each: -each[1]))))
        return rows
