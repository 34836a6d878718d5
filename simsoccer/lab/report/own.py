"""The section with what teams have counted and measured themselves."""

from simsoccer.lab.report.markup import Html, note, table, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.tally import Tally


def own_figures(tally: Tally, names: Names) -> list[Html]:
    teams = [found for name, team in tally.teams.items() if (found := team.own.figures(name))]
    counts = [
        [name, *(f"{team.counts[name]:,.2f}" if name in team.counts else "" for team in teams)]
        for name in sorted({name for team in teams for name in team.counts})
    ]
    measures = [
        [name, names(team.team), *(f"{x:z.4g}" for x in (m.mean, m.sd, m.min, m.max)), f"{m.count:,}"]
        for name in sorted({name for team in teams for name in team.measures})
        for team in teams
        if (m := team.measures.get(name))
    ]
    parts = []
    if counts:
        parts.append(tag("h3", "Counts, a game"))
        parts.append(table(["Name", *(names(team.team) for team in teams)], counts))
    if measures:
        parts.append(tag("h3", "Measures"))
        parts.append(table(["Name", "Team", "Mean", "SD", "Least", "Greatest", "Values"], measures))
    if parts:
        parts.append(note("What the teams gave to world.count and world.measure, from all their robots."))
    for team in teams:
        for reason, count in team.refused.items():
            parts.append(
                tag("p", "Left out, of ", names(team.team), f": {count:,} for {reason}.", class_="warning")
            )
    return parts
