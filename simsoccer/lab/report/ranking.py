"""The sections that say who did better: standings, ratings, head to head and a knock-out's rounds."""

from collections.abc import Container, Sequence
from copy import copy

from simsoccer.lab.inference import Moments, TTest
from simsoccer.lab.report.findings import Finding
from simsoccer.lab.report.markup import Html, counted, estimate, interval_bar, join, note, signed, table, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.ratings import ratings
from simsoccer.lab.report.tally import Tally, Tie
from simsoccer.lab.standings import DRAW, WIN

_MOST_NAMED_COLUMNS = 8  # With more teams, the matrix numbers its columns and is set smaller.
_AHEAD, _BEHIND = "23,148,92", "226,84,62"  # red, green and blue


def standings(tally: Tally, names: Names) -> list[Html]:
    tests = {name: team.difference.t_test() for name, team in tally.teams.items()}
    reach = max((abs(x or 0) for test in tests.values() for x in (test.low, test.mean, test.high)), default=0)
    rows = [
        [
            join(tag("small", str(place)), names(row.team, whole=True)),
            tag("b", f"{row.points:,}"),
            *(f"{count:,}" for count in (row.played, row.won, row.drawn, row.lost)),
            f"{row.goals_for:,}:{row.goals_against:,}",
            _points_a_game(tally.teams[row.team].points),
            *_difference(tests[row.team], reach, names.colours[row.team]),
        ]
        for place, row in enumerate(tally.standings.rows(), 1)
    ]
    head = ["Team", "Points", "Played", "Won", "Drawn", "Lost", "Goals", "Points a game"]
    remarks = [
        f"A win is {WIN} points and a draw {DRAW}. The ranges are 95% intervals, against the opponents that"
        " each team met. The two games of one seed, with ends and kick-off swapped, count as one sample."
    ]
    if tally.unpaired:
        remarks.append(f" Without a partner, and so a sample alone: {counted(tally.unpaired, 'game')}.")
    if any(first == second for first, second in tally.matchups):
        remarks.append(" A game of a team against itself counts once, from the home side.")
    return [table([*head, "Difference a game", ""], rows), note(*remarks)]


def _points_a_game(points: Moments) -> str:
    if points.count < 2:
        return estimate(f"{points.mean:.2f}", "") if points.count else ""
    padded = copy(points)  # With a win and a loss more, a perfect record does not look certain.
    padded.add(0)
    padded.add(WIN)
    test = padded.t_test()
    low, high = max(min(test.low or 0, points.mean), 0), min(max(test.high or WIN, points.mean), WIN)
    return estimate(f"{points.mean:.2f}", f"{low:.2f} to {high:.2f}")


def _difference(test: TTest, reach: float, colour: str) -> list[str]:
    if test.low is None or test.high is None:
        return [estimate(signed(test.mean), "too few games") if test.count else "", ""]
    return [
        estimate(signed(test.mean), f"{signed(test.low)} to {signed(test.high)}"),
        interval_bar(test.mean, test.low, test.high, reach=reach, colour=colour),
    ]


def rating_table(tally: Tally, names: Names) -> list[Html]:
    if not (rated := ratings(tally.matchups.values())):
        return []
    reach = max(max(-each.low, each.high) for each in rated)
    rows = [
        [
            names(team),
            estimate(signed(elo, 0), f"{signed(low, 0)} to {signed(high, 0)}"),
            interval_bar(elo, low, high, reach=reach, colour=names.colours[team]),
        ]
        for team, elo, low, high in rated
    ]
    meaning = note(
        "Bradley-Terry ratings with 95% intervals; the average team has 0. They allow for the strength of"
        " the opponents. A team 100 higher is expected to win 64% of the games, with a draw as half a win."
        " For a team that won or lost every game, the true rating may lie far beyond the interval."
    )
    return [table(["Team", "Elo", ""], rows, "wide"), meaning]


def head_to_head(tally: Tally, findings: Sequence[Finding], names: Names) -> list[Html]:
    between = [finding for finding in findings if finding.matchup.first != finding.matchup.second]
    if not between:
        return []
    reach = max(1.0, *(abs(finding.test.mean) for finding in between))
    cells = {}
    for finding in between:
        first, second, outcomes = finding.matchup.first, finding.matchup.second, finding.matchup.outcomes
        record = [outcomes[WIN], outcomes[DRAW], outcomes[0]]
        cells[first, second] = _cell(finding.test.mean, record, reach, finding.real)
        cells[second, first] = _cell(-finding.test.mean, record[::-1], reach, finding.real)
    teams = {row.team: str(place) for place, row in enumerate(tally.standings.rows(), 1)}
    few = len(teams) <= _MOST_NAMED_COLUMNS
    head = [names(team) if few else tag("span", place, title=team) for team, place in teams.items()]
    rows = [
        [join(tag("small", place), names(team)), *(cells.get((team, other), "") for other in teams)]
        for team, place in teams.items()
    ]
    meaning = note(
        "The goal difference a game of the row's team against the column's, and its wins, draws and losses."
        " A framed difference is real."
    )
    return [table(["", *head], rows, "matrix" if few else "matrix dense"), meaning]


def _cell(mean: float, record: Sequence[int], reach: float, real: bool) -> Html:
    shade = f"background:rgba({_AHEAD if mean > 0 else _BEHIND},{0.5 * abs(mean) / reach:.2f})"
    games = tag("small", "\N{EN DASH}".join(map(str, record)))
    return tag("span", signed(mean, 1), games, class_="cell real" if real else "cell", style=shade)


def rounds(tally: Tally, names: Names, *, complete: bool) -> list[Html]:
    columns = []
    for number, ties in sorted(tally.rounds.items()):
        later = {team for after, those in tally.rounds.items() if after > number for t in those for team in t}
        final = complete and not later and len(ties) == 1
        cards = [_tie(teams, tie, {tie.leader} if final else later, names) for teams, tie in ties.items()]
        heading = tag("h3", "Final" if final else f"Round {number}")
        columns.append(tag("div", heading, tag("div", *cards, class_="ties")))
    meaning = note(
        "Total goals, and in brackets any deciding shoot-out. The shaded team won the tie, in which games won"
        " count before goals."
    )
    return [tag("div", *columns, class_="rounds"), meaning] if columns else []


def _tie(teams: Sequence[str], tie: Tie, through: Container[str | None], names: Names) -> Html:
    lines = (
        tag(
            "div",
            names(team),
            tag("span", estimate(str(tie.goals[team]), f"({tie.kicks[team]})" if tie.kicks else "")),
            class_="through" if team in through else "",
        )
        for team in teams
    )
    return tag("div", *lines, class_="tie")
