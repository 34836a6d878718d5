"""What `champion` decides in set-ups with one right answer."""

from math import radians

import pytest

import simsoccer
from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.teams.champion import Champion, ChampionParams
from simsoccer.agents.teams.champion.attacker import meeting_place
from simsoccer.agents.teams.champion.foresight import Foresight, OutcomeParams
from simsoccer.agents.teams.champion.positioning import PlaceParams, Places
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.obstacles import Obstacle
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.match.options import MatchOptions
from simsoccer.simulation.options import load_equipment


def situation(pose, opponents=(), mates=()):
    league, (robot, _) = load_equipment(MatchOptions())
    world = Champion(AgentSetup(2, 4, league, robot, ChampionParams(), 0)).world
    world.pose = pose
    world.obstacles += [Obstacle(x, y, True, 0.0) for x, y in opponents]
    world.teammates |= {3 + n: Report(3 + n, Pose(x, y, 0.0)) for n, (x, y) in enumerate(mates)}
    return world


def plan(world, *, holding=True, **changes):
    world.holding, ball = holding, world.pose.to_field(Vec2(0.16 if holding else 0.3, 0.0))
    return Foresight(OutcomeParams(**changes), world).best(world, ball, None)


@pytest.mark.parametrize("side", [1, -1])
def test_it_shoots_past_the_keeper(side):
    chosen = plan(situation(Pose(1.5, 0.0, 0.0), [(2.5, 0.2 * side)]))
    assert -0.3 < chosen.heading * side < -0.05
    assert chosen.value > 0.5


@pytest.mark.parametrize("side", [1, -1])
def test_it_passes_to_the_side_where_a_team_mate_is_free(side):
    world = situation(Pose(-0.5, 0.0, 0.0), [(0.2, 0.0), (1.0, 0.0)], [(1.5, 1.0 * side)])
    assert 0.2 < plan(world).heading * side < 1.0


def test_fearing_tackles_it_grabs_with_time_to_spare_and_kicks_at_once_under_pressure():
    pose = Pose(-1.5, 0.0, radians(50))
    wary = {"holding": False, "robbed": 1.0, "grab_bonus": 0.0, "lunge": 0.2}
    assert plan(situation(pose, mates=[(1.0, -0.5)]), **wary).grab
    hurried = plan(situation(pose, [(-1.45, 0.45)], [(0.5, -0.3)]), **wary)
    assert not hurried.grab
    assert abs(hurried.heading) < 0.5


def test_it_never_kicks_at_its_own_goal():
    assert abs(plan(situation(Pose(-1.8, 0.0, radians(180)), [(-1.5, 0.2)])).heading) < radians(150)


def test_the_defender_marks_an_opponent_that_lurks():
    def post(opponents):
        return Places(PlaceParams()).places(situation(Pose(0, 0, 0), opponents), Vec2(1.0, 0.0))["defender"]

    assert post([]).y == 0
    assert post([(-1.0, 1.2)]).y > 0.15


def test_it_runs_ahead_of_a_rolling_ball():
    ball = BallEstimate(Vec2(1.0, 0.0), 1.0, 0.0, Vec2(0.0, 0.6), Vec2(1.0, 0.0), 0.0)
    place = meeting_place(situation(Pose(0.0, 0.0, 0.0)), ball)
    assert (place.x, place.y) == pytest.approx((1.0, 0.6))


def test_it_scores_in_the_drill():
    assert simsoccer.run_scenario("drills/striker", team="champion", seeds=5).pass_rate >= 0.8
