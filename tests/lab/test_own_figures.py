"""What teams count and measure, over the games of a comparison."""

import csv
import statistics

import pytest

import simsoccer
from simsoccer.core.measurement import MOST_NAMES
from simsoccer.lab.analysis.own import OwnTally
from simsoccer.match.result import Measure, TeamStats
from tests.lab.small import quick_options
from tests.onboard.guests import write_team

NAME = '=1+1,"<script>'


def test_they_reach_the_table_the_report_and_the_test(tmp_path, one_worker):
    step = "if sensors.time == 0: self.trace.count({!r}, {}); self.trace.measure('m', -self.random.random())"
    a = write_team(tmp_path, step.format(NAME, 3) + "; self.trace.count('only a')", name="a")
    b = write_team(tmp_path, step.format(NAME, 1), name="b")
    found = simsoccer.compare(a, b, games=24, out=tmp_path / "out", **quick_options(tmp_path))
    assert [each.counts for each in found.own_figures] == [{NAME: 3, "only a": 1}, {NAME: 1}]
    tested = {each.figure: each.differs for each in found.differences}
    assert (tested[f"count.{NAME}"], tested["measure.m"], "count.only a" in tested) == (True, False, False)

    with open(tmp_path / "out/matches.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0][f"home_count_{NAME}"], rows[0]["away_count_only a"]) == ("3", "")
    values = [float(row["home_mean_m" if row["home"] == str(a) else "away_mean_m"]) for row in rows]
    pooled = found.own_figures[0].measures["m"]
    expected = 24, statistics.mean(values), statistics.stdev(values), min(values)
    assert (pooled.count, pooled.mean, pooled.sd, pooled.min) == pytest.approx(expected)
    report = (tmp_path / "out/report.html").read_text()
    assert "=1+1,&quot;&lt;script&gt;" in report
    assert NAME not in report


def test_new_names_in_every_game_do_not_pile_up():
    tally = OwnTally()
    for game in range(200):
        measures = {f"m{game}": Measure(1, 0.0, 0.0, 0.0, 0.0)}
        tally.add(TeamStats(*[0] * 9, {}, {}, None, None, counts={f"c{game}": 1}, measures=measures))
    found = tally.figures("a")
    assert (len(found.counts) + len(found.measures), *found.refused.values()) == (
        MOST_NAMES,
        400 - MOST_NAMES,
    )
