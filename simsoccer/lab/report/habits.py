"""How each team plays, from the analyses of its games: maps, shares of time, and what differs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from simsoccer.core.league import League
from simsoccer.core.players import SIDES
from simsoccer.lab.analysis.analyst import OTHER_ROLES
from simsoccer.lab.analysis.differences import Difference
from simsoccer.lab.analysis.figures import SHARES, is_share, label, times_of
from simsoccer.lab.analysis.records import Pass
from simsoccer.lab.games import Game
from simsoccer.lab.report import maps
from simsoccer.lab.report.figures import MUTED
from simsoccer.lab.report.markup import (
    Html,
    counted,
    details,
    estimate,
    interval_bar,
    note,
    signed,
    table,
    tag,
)
from simsoccer.lab.report.names import Names

_Item = TypeVar("_Item")

_MOST_SHOTS, _MOST_PASSES = 600, 240  # on a map
_MOST_ROLES = 9
_ROLE_COLOURS = ("#4e79a7", "#f28e2b", "#59a14f", "#b07aa1", "#e15759", "#76b7b2", "#edc948", "#9c755f")


class Thinned(Generic[_Item]):
    """Every item while they are few, then every second, every fourth and so on."""

    def __init__(self, most: int) -> None:
        self.items: list[_Item] = []
        self.count, self._step, self._most = 0, 1, most

    def add(self, items: Sequence[_Item]) -> None:
        self.items += items[-self.count % self._step :: self._step]
        self.count += len(items)
        while len(self.items) > self._most:
            self.items, self._step = self.items[::2], 2 * self._step


@dataclass(slots=True)
class _Team:
    shots: Thinned[tuple[str, maps.Place]] = field(default_factory=lambda: Thinned(_MOST_SHOTS))
    passes: Thinned[Pass] = field(default_factory=lambda: Thinned(_MOST_PASSES))
    losses: Counter[maps.Place] = field(default_factory=Counter)  # by cell
    counts: Counter[str] = field(default_factory=Counter)  # of shots by outcome, and of "completed" passes
    parts: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))  # s, by `SHARES`
    wholes: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    roles: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))  # s


class Habits:
    def __init__(self, league: League) -> None:
        self._league = league
        self._teams: defaultdict[str, _Team] = defaultdict(_Team)

    def add(self, game: Game) -> None:
        if (analysis := game.analysis) is None or not analysis.seconds:
            return
        for side, name in zip(SIDES, (game.home, game.away), strict=True):
            team, play = self._teams[name], analysis.teams[side]
            # A goal need not come from a shot: a ball may be walked in.
            shots: list[tuple[str, maps.Place]] = [
                (shot.outcome, (shot.x, shot.y)) for shot in play.shots if shot.outcome != "goal"
            ]
            goals = (goal for goal in analysis.goals if goal.side == side and "own_goal" not in goal.causes)
            shots += [("goal", goal.shot_from) for goal in goals if goal.shot_from is not None]
            team.shots.add(shots)
            team.passes.add(play.passes)
            team.losses.update(maps.loss_cell(self._league, place) for place in play.losses)
            team.counts.update(outcome for outcome, _ in shots)
            team.counts["completed"] += sum(each.completed for each in play.passes)
            for share, (part, whole) in times_of(analysis, side).items():
                team.parts[share] += part
                team.wholes[share] += whole
            for role, seconds in play.roles.items():
                team.roles[role] += seconds

    def maps(self, order: Iterable[str], names: Names) -> list[Html]:
        parts = [
            part for name, team in self._in(order) for part in (tag("h3", names(name)), self._maps(team))
        ]
        meaning = note(
            "Each team attacks to the right. A pass ends at its dot. Possession is lost where the opponent"
            " first touches a ball that it then keeps for 2 s, and a disc's area is the number of times."
            f" Beyond {_MOST_SHOTS} shots or {_MOST_PASSES} passes, a map shows an even sample."
        )
        return [*parts, meaning] if parts else []

    def times(self, order: Iterable[str], names: Names) -> list[Html]:
        if not (teams := self._in(order)):
            return []
        rows = [
            [
                names(name),
                *(f"{t.parts[s] / t.wholes[s]:.1%}" if t.wholes[s] else "\N{EN DASH}" for s in SHARES),
            ]
            for name, t in teams
        ]
        meaning = note(
            "Shares of open play. A robot is lost while its belief is off by a tenth of the field's length or"
            " by 45°, and mirrored if it has swapped the ends. It has no ball while it reports none."
            " A dash means that the team reports no beliefs."
        )
        parts = [table(["Team", *SHARES.values()], rows), meaning]
        colours: dict[str, str] = {}
        if roles := [[names(name), _roles(team.roles, colours)] for name, team in teams if team.roles]:
            parts += [tag("h3", "By role"), table(["Team", "Its robots' time in each role"], roles, "roles")]
        return parts

    def _in(self, order: Iterable[str]) -> list[tuple[str, _Team]]:
        return [(name, self._teams[name]) for name in order if name in self._teams]

    def _maps(self, team: _Team) -> Html:
        league, counts, losses = self._league, team.counts, team.losses
        shots = (
            [at for kind, at in team.shots.items if kind == each] for each in ("goal", "saved", "stopped")
        )
        own_half = sum(count for (column, _), count in losses.items() if column < 0)
        drawn = {
            "Shots": (
                maps.shot_map(league, *shots),
                maps.key(
                    goal=counted(counts["goal"], "goal"),
                    saved=f"{counts['saved']:,} saved",
                    stopped=f"{counts['stopped']:,} other",
                ),
            ),
            "Passes": (
                maps.pass_map(league, team.passes.items),
                maps.key(
                    completed=f"{counts['completed']:,} completed",
                    failed=f"{team.passes.count - counts['completed']:,} not",
                ),
            ),
            "Possession lost": (
                maps.loss_map(league, losses),
                maps.key(loss=f"{counted(losses.total(), 'time')}, {own_half:,} in its own half"),
            ),
        }
        return tag("div", *(tag("figure", tag("figcaption", k), *v) for k, v in drawn.items()), class_="maps")


def _roles(seconds: dict[str, float], colours: dict[str, str]) -> Html:
    """`colours` grows, so that a role has one colour in every team."""
    ranked, whole = sorted(seconds.items(), key=lambda each: -each[1]), sum(seconds.values()) or 1.0
    shown = {role: time for role, time in ranked[:_MOST_ROLES] if role != OTHER_ROLES}
    if len(shown) < len(ranked):
        shown[OTHER_ROLES] = whole - sum(shown.values())
    bar, words = [], []
    for role, time in shown.items():
        colour = colours.setdefault(role, _ROLE_COLOURS[len(colours) % len(_ROLE_COLOURS)])
        bar.append(tag("span", style=f"--mark:{colour};flex:{time / whole:.4f}"))
        words.append(tag("span", tag("bdi", role), f" {time / whole:.1%}", style=f"--mark:{colour}"))
    return tag("div", tag("div", *bar, class_="stack"), tag("p", *words, class_="key"))


def what_differs(teams: tuple[str, str], found: Sequence[Difference], names: Names) -> list[Html]:
    if not found:
        return []
    head = ["Figure", *map(names, teams), "Difference", ""]
    real, rest = ([_row(each) for each in found if each.differs is wanted] for wanted in (True, False))
    verb = "differs" if len(real) == 1 else "differ"
    lead = f"{len(real) or 'None'} of {len(found)} figures {verb} by more than luck would explain."
    meaning = note(
        "Means a game, or shares of the time. The intervals are widened for the number of figures"
        " (Bonferroni), so that all of them hold together at the comparison's level. An undecided figure may"
        " still differ. A sequential test stops on goals, which overstates what goes with goals."
    )
    return [
        tag("p", lead, class_="lead"),
        *([table(head, real, "differs")] if real else []),
        *([details(counted(len(rest), "undecided figure"), table(head, rest, "differs"))] if rest else []),
        meaning,
    ]


def _row(found: Difference) -> list[str]:
    unit, gap = "%" if is_share(found.figure) else "", found.first - found.second
    cells = [label(found.figure), f"{found.first:.2f}{unit}", f"{found.second:.2f}{unit}"]
    if found.low is None or found.high is None:
        return [*cells, estimate(signed(gap), "no interval"), ""]
    reach, colour = 1.1 * max(-found.low, found.high), "#17754a" if found.differs else MUTED
    return [
        *cells,
        estimate(signed(gap), f"{signed(found.low)} to {signed(found.high)}"),
        interval_bar(gap, found.low, found.high, reach=reach, colour=colour),
    ]
