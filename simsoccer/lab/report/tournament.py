"""The report of a tournament or a comparison."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from simsoccer.core.league import League
from simsoccer.lab.analysis.differences import Difference
from simsoccer.lab.analysis.figures import CauseCount
from simsoccer.lab.clip_folder import ClipFolder
from simsoccer.lab.games import Game
from simsoccer.lab.report import play, ranking
from simsoccer.lab.report.findings import find, summary
from simsoccer.lab.report.habits import Habits, what_differs
from simsoccer.lab.report.listing import Listing, place_for
from simsoccer.lab.report.markup import Html, counted, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.own import own_figures
from simsoccer.lab.report.page import Section, fact_list, page
from simsoccer.lab.report.tally import Tally

_OUTCOMES = ("Champion", "Sequential test", "Paired t-test")  # Facts that belong under the title too.


def render_report(
    title: str,
    teams: Sequence[str],
    games: Iterable[Game],
    *,
    facts: Mapping[str, str],
    league: League,
    knockout: bool,
    planned: int,
    clips: ClipFolder | None = None,
    compared: tuple[tuple[str, str], Sequence[Difference]] | None = None,
) -> str:
    """The page's text. `games` is read once; `facts` are listed as given; `planned` counts all games."""
    listing, habits, conceded = Listing(teams), Habits(league), CauseCount(teams)

    def passed_on() -> Iterator[Game]:
        for game in games:
            for each in (listing, habits, conceded):
                each.add(game)
            yield game

    tally = Tally(teams, passed_on())
    order = [row.team for row in tally.standings.rows()]
    names, findings = Names(tally.teams), find(tally.matchups.values())
    played, complete = tally.statuses["played"], tally.statuses.total() >= planned
    goals = sum(team.counts["goals"] for team in tally.teams.values())
    in_play = sum(team.sides for team in tally.teams.values()) / 2  # without a knock-out's shoot-outs
    headline = {
        **{key: facts[key] for key in _OUTCOMES if key in facts},
        "Teams": str(len(tally.teams)),
        "Games played": f"{played:,} of {planned:,}" if played < planned else f"{played:,}",
        **({"Goals a game": f"{goals / in_play:.1f}"} if in_play else {}),
        "League": league.name,
    }
    sections = [
        Section("Findings", [*_warnings(tally), *summary(findings, names)]),
        Section("What differs", what_differs(*compared, names) if compared else []),
        Section("Rounds", ranking.rounds(tally, names, complete=complete) if knockout else []),
        Section("Standings", ranking.standings(tally, names)),
        Section("Conceded goals", listing.causes(conceded.rows(), names)),
        Section("Goals", place_for("goals", listing.goals, "goals.csv")),
        Section("Ratings", ranking.rating_table(tally, names)),
        Section("Head to head", ranking.head_to_head(tally, findings, names)),
        Section("Goal differences", play.goal_differences(tally, names)),
        Section("Heat maps", play.heat_maps(tally, names, league)),
        Section("Maps of play", habits.maps(order, names)),
        Section("Time", habits.times(order, names)),
        Section("Shots", play.shots(tally, names)),
        Section("Own figures", own_figures(tally, names)),
        Section("Penalties", play.penalties(tally, names)),
        Section("Faults", play.faults(tally, names)),
        Section("Matches", place_for("matches", listing.matches, "matches.csv")),
        Section("Replay a match", _replay()),
        Section("Set-up", [fact_list(facts)] if facts else []),
    ]
    return page(title, headline, sections, listing.script(names, clips))


def _warnings(tally: Tally) -> list[Html]:
    """What may have bent the results."""
    warnings = []
    if lost := [
        f"{counted(n, 'game')} {status}" for status, n in tally.statuses.items() if status != "played"
    ]:
        warnings.append(f"{' and '.join(lost)}. Such games count for nobody. ")
    if faults := sum(team.faults.total() for team in tally.teams.values()):
        warnings.append(f"A robot's program failed {counted(faults, 'time')}, leaving its team short. ")
    return (
        [tag("p", *warnings, tag("a", "See the faults.", href="#faults"), class_="warning")]
        if warnings
        else []
    )


def _replay() -> list[Html]:
    return [
        tag(
            "p",
            "Every game can be played again from its seed and watched in a window. Run this in the folder of"
            " this report:",
        ),
        tag("pre", tag("code", "simsoccer replay . --match NUMBER")),
    ]
