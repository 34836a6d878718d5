import re
import tracemalloc
from html.parser import HTMLParser
from itertools import combinations

import numpy as np
import pytest
from msgspec.structs import replace

import simsoccer
from simsoccer.core.league_files import load_league
from simsoccer.lab.games import Game
from simsoccer.lab.inference import Moments, paired_t_test
from simsoccer.lab.report import render_report
from simsoccer.lab.report.findings import find
from simsoccer.lab.report.markup import signed
from simsoccer.lab.report.ratings import ratings
from simsoccer.lab.report.tally import Matchup, Tally
from simsoccer.match.result import HeatMaps
from simsoccer.onboard.faults import Fault


class Page(HTMLParser):
    def __init__(self, teams, games, *, title="Cup", facts=None, knockout=False, planned=0):
        super().__init__()
        self.text, self.tags, league = "", [], load_league("aibo2006")
        self.html = render_report(
            title, teams, iter(games), facts=facts or {}, league=league, knockout=knockout, planned=planned
        )
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data if self.lasttag not in ("style", "script") else ""


@pytest.fixture(scope="module")
def game():
    """Makes games from one real result, with other scores."""
    real = simsoccer.play("idle", "idle", half=2, players=1, agents="inline")

    def make(home, away, score, seed=0, round=1, **changes):
        winner = None if score[0] == score[1] else "home" if score[0] > score[1] else "away"
        result = replace(real, score=score, winner=winner, **changes)
        return Game(1, round, home, away, seed, "played", result)

    return make


def pairs(game, first, second, margins, round=1):
    for seed, margin in enumerate(margins):
        score = max(margin, 0), max(-margin, 0)
        yield game(first, second, score, seed, round)
        yield game(second, first, score[::-1], seed, round)


def test_a_pair_is_one_sample_wherever_its_games_come(game):
    games = [
        game("a", "b", (3, 0), seed=1),
        game("b", "a", (0, 5), seed=2),  # Its partner is missing.
        game("a", "b", (0, 0), seed=1, round=2),  # So is this one's.
        game("b", "a", (1, 0), seed=1),
    ]
    test = Tally("ab", games).matchups["a", "b"].difference.t_test()
    assert test == paired_t_test([1, 5, 0])


def test_a_clear_difference_is_called_real(game):
    page = Page("ab", pairs(game, "a", "b", [-2, -3, -1, -2] * 3))
    assert "b is better than a, by 2.00 goals a game" in page.text
    assert "95% interval +1.53 to +2.47" in page.text


def test_an_undecided_difference_says_how_many_more_games_it_needs(game):
    page = Page("ab", pairs(game, "a", "b", [2, -1] * 5))
    assert "is better" not in page.text
    assert "about 140 more games" in page.text  # 81 pairs find 0.5 in a variance of 2.5; ten are played.


def test_a_difference_that_is_real_alone_is_not_among_many():
    borderline = Matchup("a", "b", difference=Moments([2, 0, 1, -1, 2, 1, 0, 2, 1]))
    level = [Matchup("a", other, difference=Moments([1, -1, 0])) for other in "cdefg"]
    assert find([borderline])[0].real
    assert not any(finding.real for finding in find([borderline, *level]))


def test_a_team_against_itself_reports_home_minus_away(game):
    scores = np.random.default_rng(0).poisson(1.5, (400, 2)).tolist()
    page = Page("aa", (game("a", "a", tuple(score), seed) for seed, score in enumerate(scores)))
    test = paired_t_test([home - away for home, away in scores], 0.99)
    assert f"home minus away is {signed(test.mean)}" in page.text
    assert f"99% interval {signed(test.low)} to {signed(test.high)}" in page.text
    assert "no evidence that either side is favoured" in page.text


def test_a_perfect_record_has_a_finite_and_uncertain_rating(game):
    best, worst = ratings(Tally("ab", pairs(game, "b", "a", [1] * 50)).matchups.values())
    assert (best.team, best.elo) == ("b", pytest.approx(-worst.elo))
    assert 0 < best.low < best.elo - 50 < best.high < 1000


def test_rating_intervals_hold_the_true_ratings():
    random, truth, held = np.random.default_rng(0), {"a": 150, "b": 50, "c": -20, "d": -180}, []
    for _ in range(200):
        matchups = []
        for first, second in combinations(truth, 2):
            chance = 1 / (1 + 10 ** ((truth[second] - truth[first]) / 400))
            matchups.append(Matchup(first, second, share=Moments(random.binomial(2, chance, 20) / 2)))
        held += [each.low < truth[each.team] < each.high for each in ratings(matchups)]
    assert 0.93 <= np.mean(held) <= 0.98


def test_each_team_sees_the_ball_as_if_it_attacked_right(game):
    maps = HeatMaps(home=[[1, 0], [0, 0]], away=[[2, 0], [0, 0]], ball=[[0, 7], [0, 0]])
    away = Tally("ab", [game("a", "b", (0, 0), heat_maps=maps)]).teams["b"]
    assert (away.robots.grid.tolist(), away.ball.grid.tolist()) == (maps.away, [[0, 0], [7, 0]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [0, 1, 2])
def test_the_first_games_already_make_a_page(game, count):
    page = Page("abc", list(pairs(game, "a", "b", [1]))[:count], knockout=True, planned=12)
    assert f"{count} of 12" in page.text
    assert not re.search(r"\b(nan|inf|None|Real)\b", page.text)


def test_twenty_teams_make_one_file_that_needs_no_network(game):
    teams = [f"team{number}" for number in range(20)]
    page = Page(teams, (g for a, b in combinations(teams, 2) for g in pairs(game, a, b, [1, 2])))
    links = [attrs[key] for _, attrs in page.tags for key in ("src", "href") if key in attrs]
    anchors = {f"#{attrs['id']}" for _, attrs in page.tags if "id" in attrs}
    assert all(link.startswith("data:") or link in anchors for link in links)
    assert sum(attrs.get("class") == "cell" for _, attrs in page.tags) == 20 * 19
    assert sum(tag == "img" for tag, _ in page.tags) == 20 * 3


@pytest.mark.filterwarnings("error")
def test_names_stay_text(game):
    def page(name):
        fault = Fault("home1", 1.0, "raised", name, name)
        games = [game(name, "b", (1, 0), faults=[fault]), Game(2, 1, "b", name, 0, "crashed", None, name)]
        return Page([name, "b"], games, title=name, facts={name: name}, knockout=True)

    name = "</title><b>x</b> =1+1 $x^$ \"a\" 'b' &amp; 机器人 فريق " + "/long" * 50
    odd, plain = page(name + "\udcff"), page("a")
    assert [(tag, [*attrs]) for tag, attrs in odd.tags] == [(tag, [*attrs]) for tag, attrs in plain.tags]
    assert name in odd.text
    assert name not in odd.html.encode().decode()


def test_lost_games_and_faults_are_told_at_the_top_and_listed(game):
    games = [
        game("a", "b", (1, 0), faults=[Fault("away2", 3.0, "raised", "KeyError: 7")]),
        Game(2, 1, "b", "a", 0, "hung", None, "no end after 60 s"),
    ]
    top, rest = Page("ab", games).text.split("See the faults.")
    assert "1 game hung" in top
    assert "no end after 60 s" in rest
    assert "b1away2 at 3.0 sKeyError: 7" in rest


def test_a_knockout_marks_who_went_through(game):
    games = [*pairs(game, "b", "c", [-1]), *pairs(game, "a", "c", [2], round=2)]
    page = Page("abc", games, knockout=True, planned=4)
    assert re.findall(r'class="through"><span[^>]*title="(\w)"', page.html) == ["c", "a"]
    assert "Final" in page.text


def test_a_final_is_won_on_games_before_goals(game):
    games = [game("a", "b", score, seed) for seed, score in enumerate([(1, 0), (0, 9), (1, 0)])]
    page = Page("ab", games, knockout=True, planned=3)
    assert re.findall(r'class="through"><span[^>]*title="(\w)"', page.html) == ["a"]


def test_the_same_games_give_the_same_page(game):
    assert Page("ab", pairs(game, "a", "b", [1, 0])).html == Page("ab", pairs(game, "a", "b", [1, 0])).html


def test_memory_does_not_grow_with_the_games(game):
    def peak(count):
        maps = HeatMaps([[0]], [[0]], [[0]])
        games = (
            game(*teams, (1, 0), seed, heat_maps=maps) for seed in range(count) for teams in ("ab", "ba")
        )
        tracemalloc.start()
        try:
            Tally("ab", games)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak(200)
    assert peak(1200) < few + 50_000


def test_a_deciding_shootout_settles_a_final_but_is_no_sample(game):
    stats = {
        side: replace(each, time_by_zone={"middle": 0.3})
        for side, each in game("a", "b", (0, 0)).result.stats.items()
    }
    decider = game("a", "b", (0, 0), seed=9, shootout=(2, 3), stats=stats)
    games = [
        *pairs(game, "a", "b", [2, -1, -1]),
        replace(decider, result=replace(decider.result, winner="away")),
    ]
    page = Page("ab", games, knockout=True, planned=7)
    assert re.findall(r'class="through"><span[^>]*title="(\w)"', page.html) == ["b"]
    assert "a4 (2)b4 (3)" in page.text
    assert Tally("ab", games).matchups["a", "b"].difference.count == 3
