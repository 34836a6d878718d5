import re
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

import simsoccer
from simsoccer.lab.analysis.analyst import Analyst
from simsoccer.lab.analysis.causes import CAUSES
from simsoccer.lab.analysis.clips import Clipper
from simsoccer.lab.analysis.differences import differences, sample_of
from simsoccer.lab.analysis.figures import COUNTS, figures_of
from simsoccer.lab.games import Game
from simsoccer.lab.report.habits import Thinned
from simsoccer.web.clip import read_clip
from tests.lab.staging import GOAL, SHOT, SPOT, Stage, header

WIDE, IN_FRONT = (-0.45, 0.2), (-0.45, 0.037)  # The second is on the way from the spot to the net.
SAVED = {
    "way": ((10, SPOT), (10.4, (-0.45, 0.0))),
    "touches": {10: "striker", 10.4: "keeper"},
    "events": ((10, "shot", "theirs"),),
}
BEYOND_ITS_AREA = Stage(spot=(-0.2, 0), places={"keeper": (-0.27, 0), "back": (-0.25, 0.03)})
WON = {9: "back", 11: "striker"}
# For each cause: a goal that has it, and the nearest that has not.
CASES = {
    "own_goal": (
        Stage(flight=((14.3, WIDE),), touches={14.3: "back"}),
        Stage(flight=((14.3, IN_FRONT),), touches={14.3: "back"}),
    ),
    "no_keeper": (Stage(off=("keeper",)), Stage(off=("their keeper",))),
    "keeper_down": (Stage(fallen=("keeper",)), Stage(fallen=("back",))),
    "keeper_lost": (Stage(believed={"keeper": (0, 0.9)}), Stage(believed={"keeper": (0.09, 0.7)})),
    "keeper_blind": (Stage(balls={"keeper": None}), Stage(balls={"keeper": None}, wrong_from=SHOT - 0.3)),
    "keeper_out_of_place": (Stage(places={"keeper": (-0.47, 0.12)}), Stage(places={"keeper": (-0.47, 0.06)})),
    "keeper_touched": (
        Stage(flight=((14.3, IN_FRONT),), touches={14.3: "keeper"}),
        Stage(touches={12: "keeper"}),
    ),
    "keeper_beaten": (Stage(), Stage(balls={"keeper": 0.1})),
    "defender_lost": (Stage(believed={"back": (0.11, 0)}), Stage(believed={"wing": (0.11, 0)})),
    "defender_blind": (Stage(balls={"back": 0.06}), Stage(balls={"back": 0.04, "wing": None})),
    "defender_down": (Stage(fallen=("back",)), Stage(fallen=("wing",))),
    "robot_short": (Stage(off=("wing",)), Stage(off=("their wing", "keeper"))),
    "unmarked": (Stage(places={"back": (-0.41, 0)}), Stage(places={"back": (-0.39, 0)})),
    "outrun": (
        Stage(way=((10, (0, 0)),), places={"back": (-0.23, 0.03)}),
        Stage(way=((10, (0, 0)),), places={"back": (-0.27, 0.03)}),
    ),
    "lost_in_own_half": (Stage(touches=WON), Stage(touches=WON, way=((11.1, (0.05, 0)),))),
    "rebound": (Stage(**SAVED), Stage(**SAVED | {"events": (*SAVED["events"], (12, "ball_out", "ours"))})),
    "set_play": (Stage(events=((5, "ball_out", "ours"),)), Stage(events=((3, "ball_out", "ours"),))),
    "kickoff": (Stage(set_play=("kickoff", 5)), Stage(set_play=("corner_kick", 5))),
    "long_shot": (Stage(spot=(-0.15, 0)), Stage(spot=(-0.18, 0))),
    "walked_in": (Stage(kicked=False), Stage()),
}


@pytest.mark.parametrize("where", [("nao2025", "home", 2), ("aibo2006", "away", 2)])
@pytest.mark.parametrize("cause", CAUSES)
def test_a_cause_is_found_where_it_is_staged_and_not_in_its_opposite(cause, where):
    with_it, without = (stage.analysis(*where).goals[0].causes for stage in CASES[cause])
    assert cause in with_it
    assert cause not in without
    assert without


def test_the_manual_defines_every_cause():
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    defined = re.findall(r"(?m)^\| ([^|`]+) \| `(\w+)` \|", manual.partition("## Each team")[0])
    assert defined == [(cause.label, key) for key, cause in CAUSES.items()]


@pytest.mark.parametrize(
    ("stage", "causes", "robot"),
    [
        (Stage(), ["keeper_beaten"], "home1"),
        (CASES["own_goal"][0], ["own_goal"], "home2"),
        (Stage(believed={"keeper": "mirrored"}), ["keeper_lost"], "home1"),  # It does see the ball.
        (BEYOND_ITS_AREA, ["keeper_out_of_place"], "home1"),
        (Stage(off=("keeper",), fallen=("back",)), ["no_keeper", "defender_down"], "home2"),
        (Stage(believing=False), ["keeper_beaten"], "home1"),
        (Stage(touches={1: "back", 3: "striker"}), ["keeper_beaten"], "home1"),  # lost long ago
    ],
)
def test_a_goal_has_no_other_causes_and_names_a_robot(stage, causes, robot):
    (goal,) = stage.analysis().goals
    assert (list(goal.causes), goal.robot) == (causes, robot)


def test_a_goal_says_where_it_came_from_and_when_to_fork_it():
    (goal,) = Stage(spot=(-0.3, 0.1)).analysis(half=2).goals
    assert (goal.time, goal.shot_time, goal.before) == (GOAL, SHOT, SHOT - 5)
    assert (goal.side, goal.score, goal.shot_from) == ("away", (0, 1), (270, -90))
    assert Stage(counts=False).analysis().goals == []


def test_possession_is_lost_where_it_is_taken_and_not_in_a_scramble():
    scramble = {1: "back", 4: "striker", 5: "back", 6: "striker", 7: "back", 10: "striker", 11: "striker"}
    stage = Stage(touches=scramble, way=((10, (0.2, 0.1)),))
    teams = stage.analysis(half=2).teams
    assert (teams["home"].losses, teams["away"].losses) == ([(180, 90)], [])
    assert (teams["home"].defending, teams["away"].defending) == pytest.approx((2.5, 11), abs=0.6)


def test_shots_and_passes_are_placed_and_given_their_outcomes():
    events = (
        *((2, "pass", "theirs"), (3, "pass_completed", "theirs"), (5, "pass", "theirs")),
        *((10, "shot", "theirs"), (10.4, "save", "ours"), (SHOT, "shot", "theirs")),
    )
    way = ((2, (0.1, 0)), (3, (0, -0.2)), (5, (0, -0.2)), (6, (-0.1, 0)), (10, SPOT))
    play = Stage(way=way, events=events, touches={3: "their wing", 6: "back"}).analysis().teams["away"]
    assert [(each.x, each.y, each.outcome) for each in play.shots] == [(270, 0, "saved"), (270, 0, "goal")]
    assert [(each.x, each.end_x, each.end_y, each.completed) for each in play.passes] == [
        (-90, 0, 180, True),
        (0, 90, 0, False),
    ]


def test_times_are_shares_of_the_robots_on_the_field():
    stage = Stage(believed={"keeper": "mirrored", "back": (0.2, 0)}, balls={"back": None}, off=("wing",))
    analysis = stage.analysis()
    wanted = {"lost": 100, "mirrored": 50, "no_ball": 50, "wrong_ball": 0, "role.keeper": 50, "role.back": 50}
    assert figures_of(analysis, "home").items() >= wanted.items()
    assert analysis.seconds == pytest.approx(GOAL, abs=0.5)
    assert "lost" not in figures_of(analysis, "away")  # It reports no beliefs.


def test_roles_that_never_repeat_take_little_room():
    analyst = Analyst(header("nao2025"))
    for frame in Stage().frames("nao2025", "home", 1):
        beliefs = tuple(each and replace(each, role=f"{frame.time}" * 50) for each in frame.beliefs)
        analyst(replace(frame, beliefs=beliefs))
    play = analyst.analysis().teams["home"]
    assert len("".join(play.roles)) < 700
    assert sum(play.roles.values()) == play.seconds


def test_a_clip_begins_ten_seconds_before_even_the_last_ticks_goal():
    analyst = Analyst(header("nao2025"))
    clipper = Clipper(header("nao2025"), analyst)
    for frame in Stage().frames("nao2025", "home", 1):
        analyst(frame)
        clipper(frame)
    (clip,) = map(read_clip, clipper.clips())
    assert clip.times[[0, -1]] == pytest.approx([GOAL - 10, GOAL])


def test_a_map_of_many_games_draws_from_all_of_them():
    thinned = Thinned(100)
    for start in range(0, 7000, 7):
        thinned.add(range(start, start + 7))
    assert (thinned.count, thinned.items) == (7000, list(range(0, 7000, 128)))


def test_a_sample_takes_each_teams_own_side_of_its_own_games():
    blind, fine = Stage(balls={"keeper": None}).analysis(), Stage().analysis()
    result = simsoccer.play("idle", "idle", half=1, players=1, sensors="truth", agents="inline")
    games = [
        Game(1, 1, *teams, 0, "played", result, "", each) for teams, each in (("ac", blind), ("cb", fine))
    ]
    first, second = sample_of(games, ("a", "b"))
    assert first["cause.keeper_blind"] == 1
    assert not [name for name in second if name.startswith("cause.")]
    assert sample_of([*games, replace(games[0], analysis=None)], ("a", "b")) is None


def counted_pairs(random, pairs, shots=5.0):
    """Rare causes, commoner counts, and two games for each mean."""
    rates = {f"cause.{cause}": 0.02 + n / 20 for n, cause in enumerate(CAUSES)} | dict.fromkeys(COUNTS, 5.0)
    means = [list((rates | {"shots": each}).values()) for each in (shots, 5.0)]
    drawn = random.poisson(2 * np.array(means), (pairs, 2, len(rates))) / 2
    return [tuple(dict(zip(rates, team, strict=True)) for team in pair) for pair in drawn.tolist()]


@pytest.mark.parametrize("pairs", [4, 12])
def test_equal_teams_seldom_differ_in_any_figure(pairs):
    random = np.random.default_rng(pairs)
    runs = [differences(counted_pairs(random, pairs), 0.05) for _ in range(300)]
    assert sum(any(each.differs for each in run) for run in runs) <= 15  # It would be 200, uncorrected.


def test_a_real_difference_comes_first_with_an_interval_that_holds_it():
    real, *others = differences(counted_pairs(np.random.default_rng(0), 40, shots=8.0), 0.05)
    assert (real.figure, real.differs) == ("shots", True)
    assert 0 < real.low < 3 < real.high
    assert not any(each.differs for each in others)


def test_figures_that_never_vary_get_no_interval():
    (found,) = differences([({"shots": 2.0, "passes": 0.0}, {"shots": 2.0, "passes": 0.0})] * 30, 0.05)
    assert (found.figure, found.low, found.differs) == ("shots", None, False)
