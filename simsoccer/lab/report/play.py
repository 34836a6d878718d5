"""The sections that show how the games went: goal differences, heat maps, shots, penalties and faults."""

from collections import Counter
from collections.abc import Mapping

from simsoccer.core.league import League
from simsoccer.lab.report import plots
from simsoccer.lab.report.figures import MUTED, figure, gallery
from simsoccer.lab.report.markup import Html, details, join, note, table, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.tally import COUNTS, Matchup, Tally, TeamTally

_MOST_MATCHUPS_PLOTTED = 6  # With more, each team gets one plot for all its games.


def _played(tally: Tally) -> dict[str, TeamTally]:
    return {row.team: team for row in tally.standings.rows() if (team := tally.teams[row.team]).sides}


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def goal_differences(tally: Tally, names: Names) -> list[Html]:
    if not tally.matchups:
        return []
    if len(tally.matchups) > _MOST_MATCHUPS_PLOTTED:
        teams = _played(tally).items()
        figures = [figure(names(n), plots.margins(team.margins, names.colours[n])) for n, team in teams]
        return [gallery(*figures, small=True), note("Each team's goals minus its opponent's, in all games.")]
    meaning = note(
        "How many games ended with each difference, and the mean as the games came in, with its 95% interval."
    )
    return [gallery(*(_matchup(matchup, names) for matchup in tally.matchups.values())), meaning]


def _matchup(matchup: Matchup, names: Names) -> Html:
    first, second = matchup.first, matchup.second
    itself, colour = first == second, names.colours[first]
    history = [*matchup.history, (matchup.games, matchup.difference.t_test())]
    return figure(
        join(names(first), ": home minus away") if itself else join(names(first), " minus ", names(second)),
        plots.margins(matchup.margins, colour, MUTED if itself else names.colours[second]),
        plots.progress(history, colour),
    )


def heat_maps(tally: Tally, names: Names, league: League) -> list[Html]:
    figures = [
        figure(
            join(names(name), ": its robots, and the ball in its games"),
            plots.heat_map(team.robots.grid, league, "Where the team's robots were"),
            plots.heat_map(team.ball.grid, league, "Where the ball was"),
        )
        for name, team in _played(tally).items()
        if team.robots.grid is not None and team.ball.grid is not None
    ]
    meaning = note(
        "Each team attacks to the right. Brighter is more time in open play, on a square-root scale up to"
        " each map's own busiest cell."
    )
    return [gallery(*figures), meaning] if figures else []


def shots(tally: Tally, names: Names) -> list[Html]:
    rows = [
        [
            names(name),
            *(f"{team.counts[key] / team.sides:.2f}" for key in COUNTS),
            f"{team.possession / team.sides:.0%}",
        ]
        for name, team in _played(tally).items()
    ]
    meaning = note(
        "Means a game. A shot is a kick that would have gone in untouched, and a save is such a shot that the"
        " team's keeper stopped. Possession is the share of open play in which it had the last touch."
        " A pass is a kick towards a team-mate, and is completed if a team-mate touches it first."
    )
    return [table(["Team", *map(_label, COUNTS), "Possession"], rows), meaning] if rows else []


def penalties(tally: Tally, names: Names) -> list[Html]:
    if not (teams := _played(tally)):
        return []
    if not (kinds := _kinds({name: team.penalties for name, team in teams.items()})):
        return [tag("p", "No robot was penalised.")]
    rows = [
        [
            names(name),
            *(f"{n / t.sides:.2f}" for n in (t.penalties.total(), *(t.penalties[k] for k in kinds))),
        ]
        for name, t in teams.items()
    ]
    return [table(["Team", "All", *map(_label, kinds)], rows), note("Means a game.")]


def _kinds(counts: Mapping[str, Counter[str]]) -> list[str]:
    """The commonest first."""
    return [kind for kind, _ in sum(counts.values(), Counter[str]()).most_common()]


def faults(tally: Tally, names: Names) -> list[Html]:
    parts = []
    if faulty := {name: team.faults for name, team in tally.teams.items() if team.faults}:
        causes = _kinds(faulty)
        counts = [[names(name), *(f"{each[cause]:,}" for cause in causes)] for name, each in faulty.items()]
        examples = [
            [
                names(name),
                str(number),
                f"{fault.robot} at {fault.time:.1f} s",
                details(fault.message, tag("pre", fault.traceback)) if fault.traceback else fault.message,
            ]
            for name in faulty
            for number, fault in tally.teams[name].first_faults.values()
        ]
        parts += [
            table(["Programs that failed", *map(_label, causes)], counts, "words"),
            tag("h3", "Where the first different messages appeared"),
            table(["Team", "Game", "Robot", "Message"], examples, "words"),
        ]
    if tally.lost:
        lost = tally.statuses.total() - tally.statuses["played"]
        rows = [
            [str(g.number), names(g.home), names(g.away), str(g.seed), g.status, g.error] for g in tally.lost
        ]
        some = f" (the first {len(rows)} of {lost:,})" if lost > len(rows) else ""
        parts += [
            tag("h3", f"Games without a result{some}"),
            table(["Game", "Home", "Away", "Seed", "Status", "Error"], rows, "words"),
        ]
    if not parts and tally.statuses:
        return [tag("p", "No robot's program failed, and no game crashed or hung.")]
    return parts
