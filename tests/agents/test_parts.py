"""Role assignment, positioning, and swapping them between teams."""

import dataclasses
from pathlib import Path

import pytest

import simsoccer
from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.role_team import RoleTeamParams
from simsoccer.agents.strategy.dibs import Dibs, DibsParams
from simsoccer.agents.strategy.examples import load_examples
from simsoccer.agents.strategy.regression import Regression, RegressionParams
from simsoccer.agents.strategy.sticky_roles import StickyParams, StickyRoles
from simsoccer.agents.teams.austin2003.global_map import GlobalMap, GlobalMapParams
from simsoccer.agents.teams.unsw2006.obstacle_grid import GridParams, ObstacleGrid
from simsoccer.agents.teams.unsw2006.off_the_ball import OffTheBall, OffTheBallParams
from simsoccer.agents.trace import Trace
from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Percepts, Sighting
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.workbench import Workbench
from simsoccer.simulation.interventions import MoveBall, MoveRobot

SETUP = AgentSetup(2, 4, load_league("aibo2006"), load_robot("ers7"), RoleTeamParams(), 0)
METHODS = [
    (part.name, method)
    for part in dataclasses.fields(RoleTeamParams)
    if dataclasses.is_dataclass(getattr(SETUP.params, part.name))
    for field in dataclasses.fields(getattr(SETUP.params, part.name))
    if field.name == "method"
    for method in field.metadata["choices"]
]


def world_at(pose, ball=None, mates=(), time=0.0):
    world = World(SETUP, Trace())
    world.pose, world.time, world.teammates = pose, time, {mate.number: mate for mate in mates}
    if ball is not None:
        local = pose.to_local(ball)
        world.ball = BallEstimate(local, local.length, local.angle, Vec2(0.0, 0.0), ball, 0.0)
        world.percepts = Percepts(Sighting("ball", local.length, local.angle, 0.1, 0.1))
    return world


@pytest.mark.parametrize(("part", "method"), [each for each in METHODS if each[0] != "vision"])
def test_a_team_scores_with_any_part(tmp_path, part, method):
    (tmp_path / "mixed.toml").write_text(f'base = "unsw2006"\n[parameters]\n{part}.method = "{method}"')
    robots = "".join(
        f'[[robots]]\nside = "home"\nnumber = {n}\nteam = "mixed.toml"\nposition = [{2 - n}, {3 - n}]\n'
        for n in (2, 3, 4)
    )
    (tmp_path / "s.toml").write_text(
        f'[ball]\nposition = [1, 0]\n{robots}[[expect]]\neventually = "goal"\nside = "home"'
    )
    simsoccer.run_scenario(tmp_path / "s.toml").assert_passed()


def test_an_attacker_sticks_to_its_role_and_then_yields_to_a_quicker_one():
    roles, ball = StickyRoles(StickyParams()), Vec2(2.0, 0.0)
    mates = [Report(3, Pose(1.7, 0.0), "attacker", 0.5, ball), Report(4, Pose(-1.3, 0.0), "defender", 9.0)]
    assert roles.assign(world_at(Pose(0.5, 0.0), mates=mates[1:]), "", {}).role == "attacker"
    later = [
        roles.assign(world_at(Pose(0.5, 0.0), ball, mates, time), "attacker", {}).role for time in (2.0, 3.0)
    ]
    assert later == ["attacker", "supporter"]


def test_a_defender_at_the_ball_asks_to_swap_and_the_attacker_accepts():
    ball = Vec2(-0.5, 0.0)
    claim = StickyRoles(StickyParams()).assign(
        world_at(Pose(-0.9, 0.0), ball, [Report(3, Pose(1.5, 0.0), "attacker")]), "defender", {}
    )
    assert (claim.role, claim.engaged, claim.request) == ("defender", True, 3)
    asking = Report(3, Pose(-0.9, 0.0), "defender", request=2)
    assert (
        StickyRoles(StickyParams()).assign(world_at(Pose(1.5, 0.0), ball, [asking]), "attacker", {}).role
        == "defender"
    )


@pytest.mark.parametrize(("theirs", "claimed"), [(9.0, ("attacker", True)), (1.0, ("waiting", False))])
def test_the_nearest_has_dibs(theirs, claimed):
    dibs, world = (
        Dibs(DibsParams()),
        world_at(Pose(0.0, 0.0), Vec2(0.8, 0.0), [Report(3, Pose(0.0, 1.0), "", theirs)]),
    )
    for _ in range(20):
        dibs.watch(world)
    assert dibs.assign(world, "", {})[:2] == claimed


def test_shared_opponents_are_merged_and_fade():
    grid, estimates, place = ObstacleGrid(GridParams()), GlobalMap(GlobalMapParams()), Vec2(1.0, 1.0)
    mates = [Report(number, Pose(0.0, 0.0), opponents=(place,)) for number in (3, 4)]
    known = []
    for time in (1.0, 4.0):
        world = world_at(Pose(0.0, 0.0), mates=mates, time=time)
        grid.update(world)
        estimates.update(world)
        known.append(
            (grid.is_taken(place, 0.2), grid.is_taken(-place, 0.2), estimates.opponents_within(place, 0.2))
        )
    assert known == [(True, False, 1), (False, False, 0)]


def test_the_bird_of_prey_passes_the_ball_on_the_side_without_opponents():
    for side in (1, -1):
        grid = ObstacleGrid(GridParams())
        world = world_at(
            Pose(1.5, 0.0, 3.14159), mates=[Report(3, Pose(0, 0), opponents=(Vec2(0.0, side * 0.6),) * 3)]
        )
        grid.update(world)
        walk = OffTheBall(OffTheBallParams(), grid).tick(world, Vec2(-1.5, 0.0), Vec2(0.0, 0.0)).walk
        assert walk.forward > 0 < side * walk.turn


def test_regression_is_mirrored_and_follows_its_examples():
    regression, examples = Regression(RegressionParams()), load_examples().examples
    assert len(examples) <= 50
    left, right = (regression.predict(Vec2(0.5, side), -0.3 * side, True) for side in (1, -1))
    assert left == pytest.approx(right * (1, -1, 1, -1))
    for each in examples:
        answer = regression.predict(Vec2(*each.ball), each.attacker_deg / 57.3, each.attacking)
        assert answer[:2] == pytest.approx(each.defender, abs=0.3)


def test_the_shipped_examples_send_the_supporter_ahead_of_the_ball_and_the_defender_up():
    regression = Regression(RegressionParams())
    for x in (-2.0, -1.0, 0.0, 1.0):
        assert regression.predict(Vec2(x, 0.7), 0.0, True)[2] > x + 0.3
    assert regression.predict(Vec2(2.0, 0.7), 0.0, True)[0] > 0


def test_regression_keeps_the_supporter_out_of_the_shot_as_the_ball_crosses_the_axis(tmp_path):
    example = "{ball = [1.0, 0.2], defender = [-1.0, 0.0], supporter = [1.7, -0.6]}"
    (tmp_path / "one.toml").write_text(f"field = [5.4, 3.6]\nexamples = [{example}]")
    regression = Regression(RegressionParams(examples=str(tmp_path / "one.toml")))
    across = [regression.predict(Vec2(1.0, y), 0.0, True)[3] for y in (0.5, 0.1, 0.0, -0.1, -0.5, 0.0, 0.1)]
    assert across == pytest.approx([-0.6] * 4 + [0.6] * 3)


def test_robots_that_were_dragged_become_an_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Match("idle", "idle", MatchOptions()) as match:
        match.intervene(MoveBall(Vec2(-1.0, 0.5)))
        for index, pose in [(5, Pose(-0.7, 0.5)), (6, Pose(1.5, -0.2)), (7, Pose(0.0, -1.0))]:
            match.intervene(MoveRobot(index, pose))
        Workbench(match).add_example(5)
    added = load_examples("examples.toml").examples[-1]
    assert (added.ball, added.defender, added.supporter) == ((1.0, -0.5), (-1.5, 0.2), (0.0, 1.0))

    Path("examples.toml").write_text(Path("examples.toml").read_text().replace("-1.50", "-15.0"))
    Path("team.toml").write_text(
        'base = "unsw2006"\n[parameters]\npositioning.regression.examples = "examples.toml"'
    )
    with pytest.raises(simsoccer.InputError, match=r"examples\[37\].defender' is off the field"):
        simsoccer.play("team.toml", "idle")
