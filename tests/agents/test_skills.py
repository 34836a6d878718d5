"""The public skills: how hard they kick, what they say when a robot cannot do them, and their manual."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import simsoccer
from simsoccer.agents import skills
from simsoccer.agents.skills import GrabBall, KickBall, KickTowards, Repertoire, TurnAndShoot
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.robot_files import load_robot
from tests.agents.test_parts import world_at

MANUAL = (Path(__file__).parents[2] / "docs" / "skills.md").read_text()
PASSER = """
from simsoccer import Vec2
from simsoccer.agents.skills import Action, FindBall, GrabBall, KickTowards, TurnAndShoot
from simsoccer.agents.soccer_agent import SoccerAgent

class Passer(SoccerAgent):
    def __init__(self, setup):
        super().__init__(setup)
        self.grab, self.shoot, self.kick, self.done = GrabBall(), TurnAndShoot(), KickTowards(), False

    def play(self, world):
        self.done |= world.sensors.motion in world.robot.kicks
        if self.done:
            return Action()
        if not {grabs}:
            return self.kick.tick(world, Vec2({x}, 0.0))
        return self.shoot.tick(world, Vec2({x}, 0.0)) if world.holding else self.grab.tick(world)
"""


def world_of(robot):
    world = world_at(Pose(0.0, 0.0, 0.0), Vec2(0.17, 0.0))
    world.robot = load_robot(robot)
    return world


@pytest.mark.parametrize(
    ("league", "grabs", "distance", "kick"),
    [
        ("aibo2006", True, 0.8, "wedge"),
        ("aibo2006", True, 1.6, "dive"),
        ("aibo2006", True, 2.6, "hard_forward"),
        ("aibo2006", False, 1.1, "upenn"),
        ("aibo2006", False, 2.6, "dive"),
        ("aibo2003", False, 0.7, "chest_push"),
        ("nao2009", False, 0.9, "inside_out"),
        ("nao2009", False, 1.7, "angled"),
        ("nao2009", False, 3.0, "forward"),
    ],
)
def test_a_pass_is_as_hard_as_its_distance_needs(tmp_path, league, grabs, distance, kick):
    (tmp_path / "passer.py").write_text(PASSER.format(grabs=grabs, x=distance - 1))
    (tmp_path / "pass.toml").write_text(
        f'league = "{league}"\nseconds = 40\nball.position = [-1, 0]\n'
        'robots = [{side = "home", number = 2, position = [-1.4, 0], team = "passer.py"}]\n'
        'expect = [{eventually = "kick"}]'
    )
    [run] = simsoccer.run_scenario(tmp_path / "pass.toml", sensors="truth").runs
    [kicked] = [event.detail for event in run.events if event.kind == "kick"]
    assert kicked.startswith(kick)


def test_a_slow_kick_is_not_chosen_when_the_time_to_hold_runs_out():
    kicks = Repertoire(load_robot("ers210"))
    assert kicks.for_pass(0.6) == "chest_push"
    assert kicks.for_pass(0.6, within=0.4) == kicks.shot


@pytest.mark.parametrize(
    ("target", "options", "kick"),
    [
        (Vec2(2.7, 0.0), {}, "hard_forward"),
        (Vec2(2.6, 0.0), {}, "hard_forward"),
        (Vec2(2.3, 0.0), {}, "wedge"),
        (Vec2(2.7, 0.0), {"softly": True}, "wedge"),
        (Vec2(2.3, 0.0), {"kick": "dive"}, "dive"),
    ],
)
def test_a_shot_is_hard_however_near_the_goal_is(target, options, kick):
    world, shoot = world_at(Pose(1.8, 0.0, 0.0), Vec2(1.96, 0.0)), TurnAndShoot()
    world.holding = True
    assert [shoot.tick(world, target, **options).motion for _ in range(3)][-1] == kick


@pytest.mark.parametrize(
    ("robot", "skill", "arguments", "words"),
    [
        ("nao", GrabBall, {}, "nao cannot grab"),
        ("nao", TurnAndShoot, {}, "nao cannot hold the ball"),
        ("nao", KickBall, {"name": "dive"}, "nao has no kick 'dive'"),
        ("ers110", KickBall, {"name": None}, "no kicks at all"),
        ("ers7", KickBall, {"name": "wedge"}, "'wedge' needs the ball held"),
        ("ers7", KickTowards, {"target": Vec2(2.7, 0.0), "name": "div"}, "Did you mean 'dive'?"),
        ("ers7", KickTowards, {"target": Vec2(2.7, 0.0), "name": "wedge"}, "Run GrabBall first"),
        ("ers7", TurnAndShoot, {"kick": "forward_left"}, "ers7 has no kick 'forward_left'"),
    ],
)
def test_a_skill_that_the_robot_cannot_do_says_so_once(capsys, robot, skill, arguments, words):
    world = world_of(robot)
    motions = {skill().tick(world, **arguments).motion for _ in range(5)}
    assert motions <= {None, *world.robot.motion_durations()}
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith(f"Warning: robot 2, {skill.__name__}: ")
    assert words in line


def call(name, function):
    """As the manual writes it: no types, and `*` before those that must be named."""
    signature = inspect.signature(function)
    given = [
        each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"
    ]
    given = [
        each.replace(default=round(each.default, 2)) if type(each.default) is float else each
        for each in given
    ]
    return f"{name}{inspect.Signature(given)}", [each.name for each in given]


@pytest.mark.parametrize("name", [name for name in skills.__all__ if name not in ("Action", "World")])
def test_the_manual_lists_every_argument(name):
    kind = getattr(skills, name)
    section = re.search(rf"^## {name}\n(.*?)(?=^## |\Z)", MANUAL, re.DOTALL | re.MULTILINE)[1]
    assert f"`{call(name, kind.__init__)[0]}`" in section
    for method, function in inspect.getmembers(kind, inspect.isfunction):
        if not method.startswith("_"):
            written, arguments = call(method, function)
            assert f"`{written}`" in section
            assert [each for each in arguments if each != "world" and f"`{each}`" not in section] == []
    if hint := inspect.signature(kind).parameters.get("params"):
        params = hint.annotation.__args__[0]
        assert f"`{params.__name__}`" in section
        assert re.search(rf"\| `{params.__name__}` \| `{params.__module__}` \|", MANUAL)
        row = next(line for line in MANUAL.splitlines() if line.startswith(f"| `{params.__name__}` |"))
        assert [each.name for each in dataclasses.fields(params) if f"`{each.name}`" not in row] == []
